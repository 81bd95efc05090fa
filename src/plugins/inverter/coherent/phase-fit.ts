import { dot, invertPositive, LIGHT_KM_PER_S } from '../../../plugin.js';
import { zeros } from './arena.js';
import type { PhaseLaw } from './phase-law.js';
import { alongRays, type Estimate, type ModeEstimate } from './tracks.js';
import type { WeighedTrack } from './weigh.js';

const ITERATIONS = 4;
/** The largest change of range, as a share of it, for which the phase may be taken as linear. */
const MAX_RANGE_STEP = 0.25;

export interface PhaseFit extends Estimate {
  readonly rangeErrorKm: number;
  readonly modes: readonly (ModeEstimate & { readonly cutoffErrorHz: number })[];
}

/** How a track's phase moves with each parameter that it feels, and where those stand among all. */
interface Design {
  readonly track: WeighedTrack;
  readonly columns: readonly Float64Array[];
  readonly indices: readonly number[];
}

/** The parameters are the range and the shared factors, then each mode's cut-off, phase and own factors. */
function designOf(track: WeighedTrack, ownFrom: number, estimate: Estimate, law: PhaseLaw): Design {
  const { rays, cutoffHz, shapes } = track;
  const rangeRad = (2 * Math.PI * cutoffHz * estimate.rangeKm) / LIGHT_KM_PER_S;
  const columns = [
    // ∂φ/∂ln ρ at a fixed delay: 2π·fc·t0·(T − stretch·t0)/u.
    alongRays(rays, ({ sine, cosine }) => (rangeRad * (1 - law.stretch * sine)) / cosine),
    ...shapes,
    alongRays(rays, ({ sine, cosine }) => (rangeRad * cosine) / (sine * cutoffHz)),
    alongRays(rays, () => 1),
    ...law.ownTerms.map((rad) => alongRays(rays, rad)),
  ];
  const shared = 1 + shapes.length;
  return {
    track,
    columns,
    indices: columns.map((_, k) => (k < shared ? k : ownFrom + k - shared)),
  };
}

function addCurvature(matrix: Float64Array[], { track, columns, indices }: Design): void {
  const { envelope, weights } = track;
  const weighed = zeros(weights.length);
  columns.forEach((column, j) => {
    for (let i = 0; i < weighed.length; i++)
      weighed[i] = weights[i] * envelope[i] * envelope[i] * column[i];
    for (let k = 0; k <= j; k++) {
      matrix[indices[k]][indices[j]] = matrix[indices[j]][indices[k]] += dot(weighed, columns[k]);
    }
  });
}

function addGradient(
  gradient: Float64Array,
  { track, columns, indices }: Design,
  steps: Float64Array,
): void {
  const { values, envelope, weights } = track;
  const pulls = zeros(weights.length);
  for (let k = 0; k < columns.length; k++) {
    const [column, step] = [columns[k], steps[indices[k]]];
    if (step !== 0) for (let i = 0; i < pulls.length; i++) pulls[i] += step * column[i];
  }
  for (let i = 0; i < pulls.length; i++) {
    const across = values[2 * i + 1] * Math.cos(pulls[i]) - values[2 * i] * Math.sin(pulls[i]);
    pulls[i] = weights[i] * envelope[i] * across;
  }
  columns.forEach((column, k) => (gradient[indices[k]] += dot(pulls, column)));
}

/**
 * Fits the range and every cut-off together to the phases of the tracks, by Gauss-Newton steps. The
 * law's uncertain factors are fitted with them, each held by its spread, so the errors that come out
 * include what is not known of the path. Null if the tracks determine nothing.
 */
export function fitPhases(
  tracks: readonly WeighedTrack[],
  estimate: Estimate,
  law: PhaseLaw,
): PhaseFit | null {
  const sharedSpreads = [Infinity, ...law.terms.map(({ spread }) => spread)];
  const ownSpreads = [Infinity, Infinity, ...law.ownTerms.map(() => 1)];
  const spreads = [...sharedSpreads, ...tracks.flatMap(() => ownSpreads)];
  const cutoffAt = (m: number): number => sharedSpreads.length + m * ownSpreads.length;
  const designs = tracks.map((track, m) => designOf(track, cutoffAt(m), estimate, law));
  const offsets = [0, ...law.terms.map(({ mean }, k) => estimate.factors[k] - mean)];
  const matrix = spreads.map((spread, k) => zeros(spreads.length).fill(spread ** -2, k, k + 1));
  for (const design of designs) addCurvature(matrix, design);
  const covariance = invertPositive(matrix);

  const steps = zeros(spreads.length);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const gradient = steps.map((step, k) => -(step + (offsets.at(k) ?? 0)) / spreads[k] ** 2);
    for (const design of designs) addGradient(gradient, design, steps);
    const moves = covariance.map((row) => dot(row, gradient));
    const share = Math.min(1, MAX_RANGE_STEP / ITERATIONS / Math.abs(moves[0]));
    moves.forEach((move, k) => (steps[k] += share * move));
  }
  const errors = covariance.map((row, k) => Math.sqrt(row[k]));
  if (![...steps, ...errors].every(Number.isFinite)) return null;

  const rangeKm = estimate.rangeKm * (1 + steps[0]);
  return {
    rangeKm,
    rangeErrorKm: Math.hypot(rangeKm * errors[0], law.rangeErrorKm),
    factors: estimate.factors.map((factor, k) => factor + steps[1 + k]),
    modes: tracks.map(({ n, cutoffHz }, m) => ({
      n,
      cutoffHz: cutoffHz + steps[cutoffAt(m)],
      cutoffErrorHz: Math.hypot(errors[cutoffAt(m)], law.cutoffError * cutoffHz),
    })),
  };
}
