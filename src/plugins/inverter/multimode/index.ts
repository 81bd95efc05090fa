import {
  defineInverter,
  findHarmonics,
  findRidgePoints,
  fitRidges,
  GUIDE_NAMES,
  GUIDES,
  ownershipDoubts,
  type RidgeFit,
  roughRangeKm,
  tailOf,
  z,
} from '../../../plugin.js';

/** What any one guide model misses on a given path, as shares of the values. */
const MODEL_ERROR = { range: 0.04, cutoff: 0.003 };
const MAX_RANGE_ERROR = 0.2;
const MAX_MISFIT_HZ = 50;
/** By day a near stroke rings for a few milliseconds too. */
const MIN_LENGTH_S = 0.007;

function doubts({ rangeKm, rangeErrorKm, modes, misfitHz, lengthS }: RidgeFit): string[] {
  const flags: string[] = [];
  if (modes.length === 1 && modes[0].n > 1) flags.push('lone-higher-mode');
  if (rangeErrorKm > MAX_RANGE_ERROR * rangeKm) flags.push('range-uncertain');
  if (misfitHz > MAX_MISFIT_HZ) flags.push('poor-fit');
  if (lengthS < MIN_LENGTH_S) flags.push('short-tail');
  return flags;
}

export default defineInverter({
  kind: 'inverter',
  name: 'multimode',
  version: '1.0.0',
  description: 'Finds the harmonics in the spectrogram and fits one range to all of them.',
  options: z.object({
    guide: z
      .enum(GUIDE_NAMES)
      .default('magnetised')
      .describe("the waveguide model; flat is the thesis's"),
    minSnrDb: z.number().min(0).max(40).default(6).describe('the least SNR of a ridge point'),
    maxGapMs: z.number().min(0).max(50).default(4).describe('a longer gap ends a harmonic'),
  }),
  invert(record, { guide: guideName, minSnrDb, maxGapMs }) {
    const guide = GUIDES[guideName];
    const points = findRidgePoints(tailOf(record), 10 ** (minSnrDb / 10));
    let fit: RidgeFit | undefined;
    // The second round sorts the points again at the better range.
    for (let round = 0; round < 2; round++) {
      const roughKm: number = fit?.rangeKm ?? roughRangeKm(points, guide);
      const harmonics = findHarmonics(points, roughKm, guide, maxGapMs / 1000);
      if (harmonics.length === 0) return null;
      fit = fitRidges(harmonics, roughKm, guide);
    }
    if (!fit || !Number.isFinite(fit.rangeErrorKm)) return null;
    return {
      rangeKm: fit.rangeKm,
      rangeErrorKm: Math.hypot(fit.rangeErrorKm, MODEL_ERROR.range * fit.rangeKm),
      modes: fit.modes.map(({ n, cutoffHz, cutoffErrorHz }) => ({
        n,
        cutoffHz,
        cutoffErrorHz: Math.hypot(cutoffErrorHz, MODEL_ERROR.cutoff * cutoffHz),
      })),
      flags: [...doubts(fit), ...ownershipDoubts(record, fit.modes[0].cutoffHz)],
    };
  },
});
