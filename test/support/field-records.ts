import { BUILTIN_PLUGINS, type FieldRecord, Registry } from '../../src/index.js';
import { checkInversion } from '../../src/core/results.js';
import { LIMIT_PRESETS } from '../../src/core/limits.js';
import { toTweek } from '../../src/core/tweek.js';

export const registry = new Registry(BUILTIN_PLUGINS);
export const ARRIVAL_S = 0.016;
export const RECORD_S = 0.112;

/** One channel is `ez`; three are `ez`, `bn` and `be`. */
export function fieldRecord(channels: ArrayLike<number>[], sampleRateHz = 48_000): FieldRecord {
  return {
    timeUs: null,
    position: null,
    sampleRateHz,
    arrivalSample: ARRIVAL_S * sampleRateHz,
    otherArrivalSamples: [],
    clippedSpans: [],
    channels: channels.map((samples, c) => ({
      field: (['ez', 'bn', 'be'] as const)[c],
      samples: Float64Array.from(samples),
    })),
  };
}

/** An inverter's verdict, with no front end before it. Throws if the result is malformed. */
export async function invertWith(name: string, record: FieldRecord, given: object = {}) {
  const { plugin, options } = registry.resolve('inverter', { name, options: { ...given } });
  const inversion = checkInversion(await plugin.invert(record, options));
  return inversion && toTweek(name, inversion, LIMIT_PRESETS.default);
}
