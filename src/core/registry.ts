import satisfies from 'semver/functions/satisfies.js';
import valid from 'semver/functions/valid.js';
import validRange from 'semver/ranges/valid.js';
import { z } from 'zod';
import { PLUGIN_KINDS, type Plugin, type PluginByKind, type PluginKind } from './contracts.js';
import { messageOf, TweekscopeError, UsageError } from './errors.js';
import { checkOptions, type Options } from './options.js';
import { VERSION } from './version.js';

const HOOKS = {
  acquisition: 'open',
  conditioner: 'create',
  detector: 'create',
  inverter: 'invert',
  locator: 'locate',
  clusterer: 'cluster',
} as const satisfies Record<PluginKind, string>;

const NAME_RULE = 'must be up to 64 letters, digits, dots, dashes or underscores';
const VERSION_RULE = 'must be a version like "1.0.0"';
const RANGE_RULE = 'must be a semver range like ">=0.1.0"';

const pluginSchema = z.object(
  {
    kind: z.enum(PLUGIN_KINDS, `must be one of ${PLUGIN_KINDS.join(', ')}`),
    name: z.string(NAME_RULE).regex(/^[a-z\d][\w.-]{0,63}$/i, NAME_RULE),
    version: z.string(VERSION_RULE).refine((text) => valid(text) !== null, VERSION_RULE),
    description: z.string('must be text').optional(),
    requires: z
      .string(RANGE_RULE)
      .refine((text) => validRange(text) !== null, RANGE_RULE)
      .optional(),
    options: z
      .custom(
        (value) => value instanceof Object && 'safeParse' in value && 'shape' in value,
        'must be a z.object()',
      )
      .optional(),
  },
  'must be an object with a kind, a name and a version',
);

/** A plugin by name, as a user asks for it. */
export interface StageRequest {
  readonly name: string;
  readonly options?: Options;
}

/** A plugin with its checked options, defaults included. */
export interface Stage<Kind extends PluginKind> {
  readonly plugin: PluginByKind[Kind];
  readonly options: Options;
}

export function describePlugin({ kind, name }: Pick<Plugin, 'kind' | 'name'>): string {
  return `The ${kind} "${name}"`;
}

/** Runs a plugin's code, and names the plugin in whatever it throws. */
export function blamed<T>({ plugin }: Stage<PluginKind>, run: () => T): T {
  try {
    return run();
  } catch (error) {
    const message = `${describePlugin(plugin)} failed: ${messageOf(error)}`;
    throw new TweekscopeError('PLUGIN_FAILED', message, { cause: error });
  }
}

/** The plugins that this process knows. */
export class Registry {
  readonly #plugins: Plugin[] = [];

  constructor(plugins: readonly Plugin[] = []) {
    this.add(plugins);
  }

  /**
   * Checks and adds a plugin or an array of them.
   * @param origin Where it came from, for error messages.
   */
  add(candidate: unknown, origin = 'the program'): void {
    if (Array.isArray(candidate)) {
      for (const each of candidate) this.add(each, origin);
      return;
    }
    const refuse = (subject: string, problem: string): TweekscopeError =>
      new TweekscopeError('BAD_PLUGIN', `${subject} from ${origin} ${problem}.`);

    const checked = pluginSchema.safeParse(candidate);
    if (!checked.success) {
      const [{ path, message }] = checked.error.issues;
      throw refuse(
        path.length > 0 ? `The ${String(path[0])} of the plugin` : 'The plugin',
        message,
      );
    }
    const { kind, name, requires } = checked.data;
    const subject = describePlugin(checked.data);
    if (typeof (candidate as Record<string, unknown>)[HOOKS[kind]] !== 'function') {
      throw refuse(subject, `has no ${HOOKS[kind]}() function; add one`);
    }
    if (requires !== undefined && !satisfies(VERSION, requires)) {
      throw refuse(
        subject,
        `needs tweekscope ${requires} but this is ${VERSION}; update one of them`,
      );
    }
    if (this.list(kind).some((plugin) => plugin.name === name)) {
      throw refuse(subject, 'has a name that is taken; rename it');
    }
    this.#plugins.push(candidate as Plugin);
  }

  list<Kind extends PluginKind>(kind: Kind): PluginByKind[Kind][] {
    return this.#plugins.filter((plugin): plugin is PluginByKind[Kind] => plugin.kind === kind);
  }

  get<Kind extends PluginKind>(kind: Kind, name: string): PluginByKind[Kind] {
    const plugins = this.list(kind);
    const plugin = plugins.find((each) => each.name === name);
    if (plugin) return plugin;
    const names = plugins.map((each) => each.name).join(', ');
    const remedy = `${names && `choose from ${names}, or `}load yours with --plugin`;
    throw new UsageError('UNKNOWN_PLUGIN', `There is no ${kind} named "${name}"; ${remedy}.`);
  }

  resolve<Kind extends PluginKind>(kind: Kind, request: StageRequest): Stage<Kind> {
    const plugin = this.get(kind, request.name);
    const options = checkOptions(describePlugin(plugin), plugin.options, request.options ?? {});
    return { plugin, options };
  }
}
