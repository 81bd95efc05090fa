import { LIGHT_KM_PER_S, NormalEquations, sum, Vector, withVectors } from '../../../plugin.js';
import type { PhaseLaw } from './phase-law.js';
import type { ModeEstimate } from './rays.js';
import type { Estimate } from './tracks.js';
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
  readonly slopes: readonly Vector[];
  readonly indices: readonly number[];
}

/** The parameters are the range and the shared factors, then each mode's cut-off, phase and own factors. */
function designOf(track: WeighedTrack, ownFrom: number, rangeKm: number, law: PhaseLaw): Design {
  const { mode, shapes } = track;
  const { cutoffHz, sine, cosine } = mode;
  const travelRad = (2 * Math.PI * rangeKm) / LIGHT_KM_PER_S;
  // ∂φ/∂ln ρ at a fixed delay: 2π·fc·t0·(T − stretch·t0)/u.
  const slopes = [
    sine
      .scaled(-law.stretch, 1)
      .over(cosine)
      .scaled(travelRad * cutoffHz),
  ];
  slopes.push(...shapes, cosine.over(sine).scaled(travelRad), Vector.ramp(sine.length, 1, 0));
  for (const term of law.ownTerms) slopes.push(term(mode));
  const indices: number[] = [];
  for (let k = 0; k < slopes.length; k++)
    indices.push(k <= shapes.length ? k : ownFrom + k - shapes.length - 1);
  return { track, slopes, indices };
}

function addGradient(
  gradient: number[],
  { track, slopes, indices }: Design,
  steps: readonly number[],
): void {
  const own: number[] = [];
  for (const index of indices) own.push(steps[index]);
  const misses = track.values.turnedBack(Vector.combination(slopes, own)).im;
  const pulls = misses.times(track.weights).times(track.envelope);
  for (let k = 0; k < slopes.length; k++) gradient[indices[k]] += slopes[k].dot(pulls);
}

/** How far each parameter moves to the best fit, and its error. `offsets` is how far it starts from its mean. */
function climb(
  designs: readonly Design[],
  spreads: readonly number[],
  offsets: readonly number[],
): { steps: number[]; errors: number[] } {
  const covariance = new NormalEquations(spreads);
  for (const { track, slopes, indices } of designs) {
    covariance.add(slopes, indices, track.weights.sqrt().times(track.envelope));
  }
  covariance.invert();
  const steps: number[] = [];
  const errors: number[] = [];
  for (let k = 0; k < spreads.length; k++) {
    steps.push(0);
    errors.push(Math.sqrt(covariance.get(k, k)));
  }
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const gradient: number[] = [];
    for (let k = 0; k < steps.length; k++) {
      gradient.push(
        -(steps[k] + (k < offsets.length ? offsets[k] : 0)) / (spreads[k] * spreads[k]),
      );
    }
    for (const design of designs) addGradient(gradient, design, steps);
    const moves = covariance.times(gradient);
    const share = Math.min(1, MAX_RANGE_STEP / ITERATIONS / Math.abs(moves[0]));
    for (let k = 0; k < steps.length; k++) steps[k] += share * moves[k];
  }
  return { steps, errors };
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
  const spreads = [Infinity];
  const offsets = [0];
  for (const [k, { mean, spread }] of law.terms.entries()) {
    spreads.push(spread);
    offsets.push(estimate.factors[k] - mean);
  }
  const cutoffsAt: number[] = [];
  const { steps, errors } = withVectors(() => {
    const designs: Design[] = [];
    for (const track of tracks) {
      cutoffsAt.push(spreads.length);
      designs.push(designOf(track, spreads.length, estimate.rangeKm, law));
      spreads.push(Infinity, Infinity);
      for (let k = 0; k < law.ownTerms.length; k++) spreads.push(1);
    }
    return climb(designs, spreads, offsets);
  });
  if (!Number.isFinite(sum(steps) + sum(errors))) return null;

  const rangeKm = estimate.rangeKm * (1 + steps[0]);
  return {
    rangeKm,
    rangeErrorKm: Math.hypot(rangeKm * errors[0], law.rangeErrorKm),
    factors: estimate.factors.map((factor, k) => factor + steps[1 + k]),
    modes: tracks.map(({ mode: { n, cutoffHz } }, m) => ({
      n,
      cutoffHz: cutoffHz + steps[cutoffsAt[m]],
      cutoffErrorHz: Math.hypot(errors[cutoffsAt[m]], law.cutoffError * cutoffHz),
    })),
  };
}
