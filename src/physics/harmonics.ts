import { argMax, median, movingMean } from '../dsp/statistics.js';
import { type Guide, impliedCutoffHz } from './guide.js';
import { RIDGE_STEP, type RidgePoint } from './ridge-points.js';
import { flatFromDelayS } from './waveguide.js';

/** The ridge of one mode. */
export interface Harmonic {
  readonly n: number;
  readonly cutoffHz: number;
  readonly points: readonly RidgePoint[];
}

const BIN_HZ = 10;
const BINS = 1100;
const FUNDAMENTAL_HZ = { from: 1400, to: 2700 };
const TOOTH_HZ = 100;
const CORRIDOR_HZ = 200;
const MIN_POINTS = 6;
export const MAX_MODES = 6;
/** ζ/h of a usual night: mode n reflects lower than mode 1 by this share times ln n. */
const USUAL_FALL = 0.016;
const FALL_SPREAD = 0.012;
/** A mode's ridge is there from the head on. One that starts later belongs to something else. */
const LATEST_START_S = 0.012;

/** Steps of 50 km, widening to 3 % where the curves no longer tell 50 km apart. */
const TRIAL_RANGES_KM: number[] = [];
for (let km = 50; km < 13_000; km += Math.max(50, 0.03 * km)) TRIAL_RANGES_KM.push(km);

/** Faint points count for less, so that chorus and hiss cannot outvote a short, clear ridge. */
function vote({ snr }: RidgePoint): number {
  return Math.log(Math.min(snr, 100));
}

function histogram(
  points: readonly RidgePoint[],
  rangeKm: number,
  guide: Guide,
  counts = new Float64Array(BINS),
): Float64Array {
  counts.fill(0);
  for (const point of points) {
    const bin = Math.round(impliedCutoffHz(point, rangeKm, guide, 1) / BIN_HZ);
    if (bin > 0 && bin < BINS) counts[bin] += vote(point);
  }
  return counts;
}

/** The range at which the implied cut-offs bunch most. Krivonos 2017, eq. 4.4. */
export function roughRangeKm(points: readonly RidgePoint[], guide: Guide): number {
  const counts = new Float64Array(BINS);
  const width = 6;
  const bunching = TRIAL_RANGES_KM.map((rangeKm) => {
    histogram(points, rangeKm, guide, counts);
    let total = 0;
    let held = 0;
    const first = (0.95 * FUNDAMENTAL_HZ.from) / BIN_HZ;
    for (let bin = first; bin < BINS; bin++) {
      held += counts[bin] - (bin - width >= first ? counts[bin - width] : 0);
      total += held * held;
    }
    return total;
  });
  return TRIAL_RANGES_KM[argMax(bunching)];
}

/** Where mode n is cut off on a usual night. */
export function toothHz(fundamentalHz: number, n: number): number {
  return (n * fundamentalHz) / (1 - USUAL_FALL * Math.log(n));
}

/** Slides a comb over the histogram, which finds the fundamental even when mode 1 is lost. */
function combFundamentalHz(toothCounts: Float64Array): number {
  const scores = new Float64Array((FUNDAMENTAL_HZ.to - FUNDAMENTAL_HZ.from) / 5 + 1);
  for (let k = 0; k < scores.length; k++) {
    for (let n = 1; n <= MAX_MODES; n++) {
      const bin = Math.round(toothHz(FUNDAMENTAL_HZ.from + 5 * k, n) / BIN_HZ);
      if (bin < BINS) scores[k] += toothCounts[bin];
    }
  }
  return FUNDAMENTAL_HZ.from + 5 * argMax(scores);
}

/** The strongest unbroken run that begins soon enough after the head. */
function bestRun(points: readonly RidgePoint[], rangeKm: number, maxGapS: number): RidgePoint[] {
  const runs: RidgePoint[][] = [];
  for (const point of points) {
    const run = runs.at(-1);
    const gapS = point.delayS - (run?.at(-1)?.delayS ?? -Infinity) - RIDGE_STEP * point.sigmaS;
    if (run && gapS <= maxGapS) run.push(point);
    else if (point.delayS < flatFromDelayS(rangeKm) + LATEST_START_S) runs.push([point]);
    else break;
  }
  return (
    runs[argMax(runs.map((run) => run.reduce((total, point) => total + vote(point), 0)))] ?? []
  );
}

/** Sorts ridge points into modes, given the range roughly. Krivonos 2017, section 4.1. */
export function findHarmonics(
  all: readonly RidgePoint[],
  rangeKm: number,
  guide: Guide,
  maxGapS: number,
): Harmonic[] {
  const points = all.filter(({ delayS }) => delayS >= flatFromDelayS(rangeKm));
  const half = TOOTH_HZ / BIN_HZ / 2;
  const toothCounts = movingMean(movingMean(histogram(points, rangeKm, guide), half), 2);
  const fundamentalHz = combFundamentalHz(toothCounts);
  const harmonics: Harmonic[] = [];
  for (let n = 1; n <= MAX_MODES; n++) {
    const tooth = Math.round(toothHz(fundamentalHz, n) / BIN_HZ);
    if (tooth >= BINS) break;
    const slack = n * half + Math.round(tooth * FALL_SPREAD * Math.log(n));
    const centreHz = BIN_HZ * argMax(toothCounts, tooth - slack, tooth + slack + 1);
    const corridor = points.filter(
      (point) => Math.abs(impliedCutoffHz(point, rangeKm, guide, n) - centreHz) <= CORRIDOR_HZ / 2,
    );
    const run = bestRun(corridor, rangeKm, maxGapS);
    if (run.length < MIN_POINTS) continue;
    const cutoffHz = median(run.map((point) => impliedCutoffHz(point, rangeKm, guide, n)));
    harmonics.push({ n, cutoffHz, points: run });
  }
  return harmonics;
}
