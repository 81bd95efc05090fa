import {
  conclude,
  type Conclusion,
  defineInverter,
  fitRidges,
  GUIDES,
  recordDoubts,
  ridgeModelError,
  ridgeOptions,
  soundTail,
  sum,
  traceRidges,
  z,
} from '../../../plugin.js';

/** Ohya et al. 2008 keep a tweek whose first harmonic lies within this of its curve, on average. */
const OHYA_MISFIT_HZ = 50;
const MAX_DISAGREEMENT_SIGMAS = 3;

/** One result from those of the harmonics: each keeps its own height, and the ranges are averaged. */
function merge(results: readonly Conclusion[]): Conclusion {
  const sound = results.filter(({ flags }) => flags.length === 0);
  const kept = sound.length > 0 ? sound : results;
  const weights = kept.map(({ rangeErrorKm }) => rangeErrorKm ** -2);
  const rangeKm = sum(kept.map((each, i) => weights[i] * each.rangeKm)) / sum(weights);
  const disagree = kept.some(
    (each) => Math.abs(each.rangeKm - rangeKm) > MAX_DISAGREEMENT_SIGMAS * each.rangeErrorKm,
  );
  return {
    rangeKm,
    // The harmonics share their timing and their guide, so the mean is no surer than the best.
    rangeErrorKm: Math.min(...kept.map(({ rangeErrorKm }) => rangeErrorKm)),
    modes: kept.flatMap(({ modes }) => modes),
    flags: [...kept.flatMap(({ flags }) => flags), ...(disagree ? ['modes-disagree'] : [])],
  };
}

export default defineInverter({
  kind: 'inverter',
  name: 'frequency',
  version: '1.0.0',
  description: 'Fits a range and a height to each harmonic of the spectrogram on its own.',
  options: z
    .object({
      ...ridgeOptions,
      variant: z
        .enum(['thesis', 'ohya'])
        .default('thesis')
        .describe('ohya keeps mode 1 only, and only within 50 Hz of its curve'),
      mode: z.int().min(1).max(6).optional().describe('fit this harmonic alone'),
    })
    .refine(({ variant, mode = 1 }) => variant !== 'ohya' || mode === 1, {
      path: ['mode'],
      message: 'the variant ohya uses mode 1 only, so leave the mode out',
    }),
  invert(record, options) {
    const guide = GUIDES[options.guide];
    const tail = soundTail(record);
    const ridges = tail && traceRidges(tail, guide, options);
    if (!ridges) return null;
    const ohya = options.variant === 'ohya';
    const only = ohya ? 1 : options.mode;
    const results = ridges.harmonics
      .filter(({ n }) => n === (only ?? n))
      .flatMap((harmonic) => {
        const fit = fitRidges([harmonic], ridges.fit.rangeKm, guide);
        const doubts = ohya && fit.misfitHz > OHYA_MISFIT_HZ ? ['poor-fit'] : [];
        return conclude(fit, ridgeModelError(tail, guide), doubts) ?? [];
      });
    if (results.length === 0) return null;
    const result = merge(results);
    const doubts = [...ridges.doubts, ...recordDoubts(record, result.modes[0].cutoffHz)];
    return { ...result, flags: [...new Set([...result.flags, ...doubts])] };
  },
});
