import { fitLine } from '../dsp/line-fit.js';
import { minimise } from '../dsp/minimise.js';
import { median, sum } from '../dsp/statistics.js';
import { type Guide, impliedCutoffHz } from './guide.js';
import type { Harmonic } from './harmonics.js';
import { RIDGE_STEP, type RidgePoint } from './ridge-points.js';

export interface RidgeFit {
  readonly rangeKm: number;
  readonly rangeErrorKm: number;
  readonly modes: {
    readonly n: number;
    readonly cutoffHz: number;
    readonly cutoffErrorHz: number;
  }[];
  /** The mean distance of the points from their curves. */
  readonly misfitHz: number;
  /** How long the longest harmonic lasts. */
  readonly lengthS: number;
}

/** No point is better than this, and this share of its height above the cut-off. */
const LEAST_SCATTER = { hz: 3, share: 0.05 };
/** This far above the cut-off, as a share of it, the two polarisations beat and bend the ridge. */
const MIXED_ABOVE = 0.2;
/** Neighbouring frames overlap, so about this many make one independent point. */
const FRAMES_PER_POINT = Math.sqrt(2 * Math.PI) / RIDGE_STEP;
const OUTLIER_SIGMAS = 2.5;
const ROUNDS = 3;

function baseWeight({ snr, sigmaS, frequencyHz }: RidgePoint, cutoffHz: number): number {
  const noiseHz = 1 / (4 * Math.PI * sigmaS * Math.sqrt(snr));
  const aboveHz = frequencyHz - cutoffHz;
  const mixing = 1 + (aboveHz / (MIXED_ABOVE * cutoffHz)) ** 2;
  return Math.hypot(noiseHz, LEAST_SCATTER.hz, LEAST_SCATTER.share * aboveHz * mixing) ** -2;
}

/**
 * The one range that levels the implied cut-offs of all the harmonics, and those cut-offs.
 * Krivonos 2017, sections 2.4 and 4.1, with each point weighed by its SNR and outliers turned down.
 * The errors are those of noise alone.
 */
export function fitRidges(harmonics: readonly Harmonic[], roughKm: number, guide: Guide): RidgeFit {
  const base = harmonics.map(({ points, cutoffHz }) =>
    points.map((point) => baseWeight(point, cutoffHz)),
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
    const cost = (logKm: number): number => chiSquare(Math.exp(logKm));
    rangeKm = Math.exp(minimise(cost, Math.log(rangeKm / 1.5), Math.log(rangeKm * 1.5), 16));
    const sigmas = residualsHz(rangeKm).map((row, m) =>
      row.map((hz, i) => Math.abs(hz) * Math.sqrt(base[m][i])),
    );
    const scale = OUTLIER_SIGMAS * Math.max(1, 1.48 * median(sigmas.flat()));
    weights = base.map((row, m) =>
      row.map((weight, i) => weight / (1 + (sigmas[m][i] / scale) ** 2)),
    );
  }

  // How each implied cut-off moves with the range decides both errors.
  const stepKm = rangeKm / 1000;
  const lines = harmonics.map((harmonic, m) => {
    const cutoffs = cutoffsAt(harmonic, rangeKm);
    const slopes = cutoffsAt(harmonic, rangeKm + stepKm).map((hz, i) => (hz - cutoffs[i]) / stepKm);
    return fitLine(slopes, cutoffs, weights[m]);
  });
  const misfits = residualsHz(rangeKm).flat();
  const variance = FRAMES_PER_POINT * Math.max(0.4, chiSquare(rangeKm) / misfits.length);
  const rangeVariance = variance / sum(lines.map(({ leverage }) => leverage));
  return {
    rangeKm,
    rangeErrorKm: Math.sqrt(rangeVariance),
    modes: lines.map(({ meanX, meanY, weight }, m) => ({
      n: harmonics[m].n,
      cutoffHz: meanY,
      cutoffErrorHz: Math.sqrt(variance / weight + meanX ** 2 * rangeVariance),
    })),
    misfitHz: sum(misfits.map(Math.abs)) / misfits.length,
    lengthS: Math.max(
      ...harmonics.map(({ points }) => points[points.length - 1].delayS - points[0].delayS),
    ),
  };
}
