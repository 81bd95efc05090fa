import { ComplexVector, LIGHT_KM_PER_S, type RecordTail, Vector } from '../../../plugin.js';
import type { Refined } from './refine.js';

const WINDOW_S = 0.01;
const SHORTEST_WINDOW_S = 0.005;
const GAP_S = 0.0005;
/** So many travel times after the arrival a mode has come down near its cut-off. */
const START_TRAVELS = 0.6;
/** Tones are tried in steps up from the cut-off: further for an earlier tail, which may be young. */
const STEP_HZ = 130;
const STEPS = { own: 4, earlier: 7 };
const STRONG_SHARE = 0.15;
const MIN_RISE = 2.5;

/** The combined channels under a bell-shaped window, as far as they go. */
function windowed(
  tail: RecordTail,
  weights: readonly number[],
  from: number,
  length: number,
): ComplexVector {
  const pieces = tail.channels.map((samples) => Vector.from(samples.subarray(from, from + length)));
  const part = (odd: number): Vector =>
    Vector.combination(
      pieces,
      weights.filter((_, i) => i % 2 === odd),
    );
  const along = Vector.ramp(pieces[0].length, 0, 1 / length);
  return new ComplexVector(part(0), part(1)).weighed(along.times(along.scaled(-4, 4)).squared());
}

/** The greatest power of `steps` tones, from the cut-off up. */
function tonePower(piece: ComplexVector, cutoffHz: number, steps: number, rateHz: number): number {
  let most = 0;
  for (let k = 0; k < steps; k++) {
    const rads = Vector.ramp(piece.length, 0, (2 * Math.PI * (cutoffHz + k * STEP_HZ)) / rateHz);
    most = Math.max(most, piece.turnedBack(rads).sumPower());
  }
  return most;
}

/**
 * Whether all the strong modes were ringing before the arrival. An atmospheric that crosses an older
 * tail, or a steady tone, then passes for a tweek at quite another range.
 */
export function rangBefore(fit: Refined, tail: RecordTail, weights: readonly number[]): boolean {
  const { sampleRateHz, arrivalSample } = tail;
  const end = Math.floor(arrivalSample - GAP_S * sampleRateHz);
  const length = Math.min(end, Math.round(WINDOW_S * sampleRateHz));
  if (length < SHORTEST_WINDOW_S * sampleRateHz) return false;

  const startS = Math.max(GAP_S, (START_TRAVELS * fit.rangeKm) / LIGHT_KM_PER_S);
  const start = Math.round(arrivalSample + startS * sampleRateHz);
  const [own, earlier] = [start, end - length].map((from) => windowed(tail, weights, from, length));
  const rises = ({ mode: { cutoffHz } }: Refined['tracks'][number]): boolean =>
    tonePower(own, cutoffHz, STEPS.own, sampleRateHz) >
    MIN_RISE * tonePower(earlier, cutoffHz, STEPS.earlier, sampleRateHz);
  return !fit.tracks.filter(({ snr }) => snr > STRONG_SHARE * fit.snr).some(rises);
}
