import { z } from 'zod';
import type { Fix, Inversion } from './contracts.js';

// Plugins are other people's code, so what they return is checked before it becomes a number of ours.
const error = z.number().nonnegative().nullish();

const inversionSchema = z.object({
  rangeKm: z.number().positive(),
  rangeErrorKm: error,
  modes: z
    .array(
      z.object({ n: z.int().min(1).max(99), cutoffHz: z.number().min(1), cutoffErrorHz: error }),
    )
    .min(1)
    .refine(
      (modes) => new Set(modes.map(({ n }) => n)).size === modes.length,
      'a mode is repeated',
    ),
  flags: z.array(z.string().regex(/^[\w-]{1,64}$/, 'a flag is a word in kebab case')).optional(),
});

const fixSchema = z.object({
  bearingDeg: z.number().transform((deg) => (deg >= 0 ? deg : (deg % 360) + 360) % 360),
  bearingAmbiguous: z.boolean(),
  location: z
    .object({ latitude: z.number().min(-90).max(90), longitude: z.number().min(-180).max(180) })
    .nullish(),
});

function check<T>(schema: z.ZodType<T>, value: unknown): T | null {
  if (value === null) return null;
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Error(`it returned a bad ${path.join('.') || 'result'} (${message})`);
}

export const checkInversion = (value: unknown): Inversion | null => check(inversionSchema, value);
export const checkFix = (value: unknown): Fix | null => check(fixSchema, value);
