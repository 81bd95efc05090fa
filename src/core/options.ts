import type { ZodType } from 'zod';
import { UsageError } from './errors.js';

export type Options = Readonly<Record<string, unknown>>;

/** The schema of each option. Read by shape, because a plugin may bring its own copy of zod. */
export function optionSchemas(schema: ZodType | undefined): Readonly<Record<string, ZodType>> {
  return (schema as { shape?: Record<string, ZodType> } | undefined)?.shape ?? {};
}

/** Checks options and fills in their defaults. `owner` reads like `The inverter "multimode"`. */
export function checkOptions(owner: string, schema: ZodType | undefined, given: Options): Options {
  const known = Object.keys(optionSchemas(schema));
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const remedy = known.length > 0 ? `choose from ${known.join(', ')}` : 'it takes none';
    throw new UsageError('BAD_OPTION', `${owner} has no option "${unknown}"; ${remedy}.`);
  }
  if (!schema) return {};
  const result = schema.safeParse(given);
  if (result.success) return result.data as Options;
  const [{ path, message }] = result.error.issues;
  const name = String(path[0] ?? 'these options');
  const problem = Object.hasOwn(given, name)
    ? `refuses ${name}=${JSON.stringify(given[name])}`
    : `needs a change to ${name}`;
  throw new UsageError('BAD_OPTION', `${owner} ${problem}: ${message.replace(/\.$/, '')}.`);
}
