import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUILTIN_PLUGINS } from '../builtins.js';
import { messageOf, TweekscopeError } from '../core/errors.js';
import { Registry } from '../core/registry.js';

/** A file, or else a package as the working folder sees it. */
function locate(module: string): string {
  if (existsSync(module)) return resolve(module);
  try {
    return createRequire(resolve('index.js')).resolve(module);
  } catch (error) {
    throw new TweekscopeError(
      'BAD_PLUGIN',
      `The plugin ${module} is neither a file nor an installed package; check the path or install it.`,
      { cause: error },
    );
  }
}

/** The built-in plugins, and those of each `--plugin`. */
export async function loadRegistry(modules: readonly string[] = []): Promise<Registry> {
  const registry = new Registry(BUILTIN_PLUGINS);
  for (const module of modules) {
    const loaded = (await import(pathToFileURL(locate(module)).href).catch((error: unknown) => {
      const message = `The plugin ${module} did not load (${messageOf(error)}); mend it or leave it out.`;
      throw new TweekscopeError('BAD_PLUGIN', message, { cause: error });
    })) as { default?: unknown };
    registry.add(loaded.default, `the default export of ${module}`);
  }
  return registry;
}
