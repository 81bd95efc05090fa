import { z } from 'zod';
import { UsageError } from './errors.js';
import { checkOptions, type Options } from './options.js';

/** Outside these a tweek is flagged. */
export interface Limits {
  readonly minRangeKm: number;
  readonly maxRangeKm: number;
  readonly minHeightKm: number;
  readonly maxHeightKm: number;
}

export const LIMIT_PRESETS = {
  /** Wide enough for low latitudes, where heights pass 100 km and ranges reach 10,000 km. */
  default: { minRangeKm: 100, maxRangeKm: 12_000, minHeightKm: 75, maxHeightKm: 110 },
  /** Krivonos 2017, section 4.1. */
  thesis: { minRangeKm: 200, maxRangeKm: 5000, minHeightKm: 85, maxHeightKm: 95 },
} as const satisfies Record<string, Limits>;

const bound = z.number().nonnegative().optional();

export const limitsSchema = z.object({
  preset: z.enum(['default', 'thesis']).default('default'),
  minRangeKm: bound,
  maxRangeKm: bound,
  minHeightKm: bound,
  maxHeightKm: bound,
});

/** A preset, with any single limit overridden. */
export function resolveLimits(given: Options = {}): Limits {
  const checked = checkOptions('The stage "limits"', limitsSchema, given);
  const { preset, ...overrides } = checked as z.infer<typeof limitsSchema>;
  const base = LIMIT_PRESETS[preset];
  const limits: Limits = {
    minRangeKm: overrides.minRangeKm ?? base.minRangeKm,
    maxRangeKm: overrides.maxRangeKm ?? base.maxRangeKm,
    minHeightKm: overrides.minHeightKm ?? base.minHeightKm,
    maxHeightKm: overrides.maxHeightKm ?? base.maxHeightKm,
  };
  if (limits.minRangeKm >= limits.maxRangeKm || limits.minHeightKm >= limits.maxHeightKm) {
    throw new UsageError(
      'BAD_OPTION',
      'These limits would accept nothing; put each minimum below its maximum.',
    );
  }
  return limits;
}
