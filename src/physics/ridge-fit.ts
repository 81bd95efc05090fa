import { fitLine } from '../dsp/line-fit.js';
import { minimise } from '../dsp/minimise.js';
import { median, sum } from '../dsp/statistics.js';
import { lagErrorS, type Estimate, isMagnetised } from './estimate.js';
import { type Guide, impliedCutoffHz } from './guide.js';
import type { Harmonic } from './harmonics.js';
import type { RidgePoint } from './ridge-points.js';

export interface RidgeFit extends Estimate {
  /** The mean distance of the points from their curves. */
  readonly misfitHz: number;
  /** The same in units of the points' own errors, as a root mean square. */
  readonly misfitSigmas: number;
  /** The delay of the last point. */
  readonly lengthS: number;
}

/** No point is better than this, and this share of its height above the cut-off. */
const LEAST_SCATTER = { hz: 0.5, share: 0.01 };
/** This far above the cut-off, as a share of it, the two polarisations beat and bend the ridge. */
const MIXED_ABOVE = 0.1;
const OUTLIER_SIGMAS = 2.5;
const ROUNDS = 3;

function baseWeight(point: RidgePoint, cutoffHz: number, guide: Guide): number {
  const aboveHz = point.frequencyHz - cutoffHz;
  const mixing = !isMagnetised(guide) ? 1 : 2 + (aboveHz / (MIXED_ABOVE * cutoffHz)) ** 2;
  const leastHz = LEAST_SCATTER.share * aboveHz * mixing;
  return 1 / (point.errorHz ** 2 + LEAST_SCATTER.hz ** 2 + leastHz ** 2);
}

/** The cut-offs at a range, and all the errors. They follow from how each implied cut-off moves. */
function estimateAt(
  rangeKm: number,
  harmonics: readonly Harmonic[],
  weights: readonly number[][],
  guide: Guide,
  variance: number,
): Estimate {
  const stepKm = rangeKm / 1000;
  const lines = harmonics.map(({ points, n }, m) => {
    const implied = (point: RidgePoint, km = rangeKm): number =>
      impliedCutoffHz(point, km, guide, n);
    const cutoffs = points.map((point) => implied(point));
    const slopes = points.map(
      (point, i) => (implied(point, rangeKm + stepKm) - cutoffs[i]) / stepKm,
    );
    const shifts = points.map((point, i) => {
      const delayS = point.delayS + lagErrorS(point.frequencyHz);
      return implied({ ...point, delayS }) - cutoffs[i];
    });
    const trust = points.map(
      ({ frequencyHz }, i) => weights[m][i] * (frequencyHz / cutoffs[i]) ** 2,
    );
    const spanS = sum(points.map(({ delayS }, i) => trust[i] * delayS)) / sum(trust);
    return { n, spanS, ...fitLine(slopes, cutoffs, trust), timing: fitLine(slopes, shifts, trust) };
  });
  const leverage = sum(lines.map((line) => line.leverage));
  const noiseKm = Math.sqrt(variance / leverage);
  const timingKm = -sum(lines.map((line) => line.timing.slope * line.leverage)) / leverage;
  return {
    rangeKm,
    rangeErrorKm: Math.hypot(noiseKm, timingKm),
    modes: lines.map(({ n, spanS, meanX, meanY, weight, timing }) => ({
      n,
      cutoffHz: meanY,
      cutoffErrorHz: Math.hypot(
        Math.sqrt(variance / weight),
        meanX * noiseKm,
        timing.meanY + meanX * timingKm,
      ),
      cutoffHzPerKm: meanX,
      spanS,
    })),
  };
}

/**
 * The one range that levels the implied cut-offs of all the harmonics, and those cut-offs.
 * Krivonos 2017, sections 2.4 and 4.1, with each point weighed by its error and outliers turned down.
 */
export function fitRidges(harmonics: readonly Harmonic[], roughKm: number, guide: Guide): RidgeFit {
  const base = harmonics.map(({ points, cutoffHz }) =>
    points.map((point) => baseWeight(point, cutoffHz, guide)),
  );
  let weights = base;
  let rangeKm = roughKm;

  const cutoffsAt = ({ points, n }: Harmonic, km: number): number[] =>
    points.map((point) => impliedCutoffHz(point, km, guide, n));
  /** Each point's distance from its mode's curve, along the frequency axis. */
  const residualsHz = (km: number): number[][] =>
    harmonics.map((harmonic, m) => {
      const cutoffs = cutoffsAt(harmonic, km);
      const meanHz = sum(cutoffs.map((hz, i) => weights[m][i] * hz)) / sum(weights[m]);
      return harmonic.points.map(({ frequencyHz }, i) => frequencyHz * (1 - meanHz / cutoffs[i]));
    });
  const chiSquare = (km: number): number =>
    sum(residualsHz(km).map((row, m) => sum(row.map((hz, i) => weights[m][i] * hz * hz))));

  for (let round = 0; round < ROUNDS; round++) {
    const cost = (logKm: number): number => {
      // Too long a range puts the first points before their mode's arrival.
      const value = chiSquare(Math.exp(logKm));
      return Number.isNaN(value) ? 1e300 * logKm : value;
    };
    const reach = round === 0 ? 2 : 1.25;
    rangeKm = Math.exp(minimise(cost, Math.log(rangeKm / reach), Math.log(rangeKm * reach), 16));
    const sigmas = residualsHz(rangeKm).map((row, m) =>
      row.map((hz, i) => Math.abs(hz) * Math.sqrt(base[m][i])),
    );
    const scale = OUTLIER_SIGMAS * Math.max(1, 1.48 * median(sigmas.flat()));
    weights = base.map((row, m) =>
      row.map((weight, i) => weight / (1 + (sigmas[m][i] / scale) ** 2)),
    );
  }

  const misfits = residualsHz(rangeKm).flat();
  const meanSquare = chiSquare(rangeKm) / Math.max(1, misfits.length - harmonics.length - 1);
  return {
    ...estimateAt(rangeKm, harmonics, weights, guide, Math.max(1, meanSquare)),
    misfitHz: sum(misfits.map(Math.abs)) / misfits.length,
    misfitSigmas: Math.sqrt(meanSquare),
    lengthS: Math.max(...harmonics.flatMap(({ points }) => points.map(({ delayS }) => delayS))),
  };
}
