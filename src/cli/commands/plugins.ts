import type { Command } from 'commander';
import { z, type ZodType } from 'zod';
import { DEFAULT_PLUGINS } from '../../builtins.js';
import { type Plugin, PLUGIN_KINDS } from '../../core/contracts.js';
import { limitsSchema } from '../../core/limits.js';
import { optionSchemas } from '../../core/options.js';
import { loadRegistry } from '../load-plugins.js';
import { printable } from '../printable.js';
import { addPluginFlag, type StageFlags } from '../stage-flags.js';

function optionLines(stage: string, options: ZodType | undefined): string[] {
  return Object.entries(optionSchemas(options)).map(([name, schema]) => {
    const json = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
    const values = json.enum?.join('|') ?? String(json.type ?? 'value').toUpperCase();
    const fallback = json.default === undefined ? '' : `(default: ${JSON.stringify(json.default)})`;
    const about = [schema.description, fallback].filter(Boolean).join(' ');
    return `      ${stage}.${name}=${values}  ${about}`.trimEnd();
  });
}

function pluginLines({ kind, name, version, description, options }: Plugin): string[] {
  const defaults: Partial<Record<string, string>> = DEFAULT_PLUGINS;
  return [
    `  ${name} ${version}${defaults[kind] === name ? ' (default)' : ''}`,
    ...(description ? [`      ${description}`] : []),
    ...optionLines(kind, options),
  ];
}

export function addPlugins(program: Command): void {
  const command = program
    .command('plugins')
    .description('list the plugins, and the options that --set takes');
  addPluginFlag(command).action(async (flags: StageFlags) => {
    const registry = await loadRegistry(flags.plugin);
    const lines = PLUGIN_KINDS.flatMap((kind) => {
      const plugins = registry.list(kind);
      return [
        kind,
        ...(plugins.length > 0 ? plugins.flatMap(pluginLines) : ['  (no plugins)']),
        '',
      ];
    });
    lines.push(
      'limits (not a plugin: a tweek outside them is flagged)',
      ...optionLines('limits', limitsSchema),
    );
    process.stdout.write(`${lines.map(printable).join('\n')}\n`);
  });
}
