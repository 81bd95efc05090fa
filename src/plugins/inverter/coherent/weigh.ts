import { argMax, ComplexVector, parabolaPeak, type Vector, withVectors } from '../../../plugin.js';
import { followEnvelope, plainEnvelope } from './envelope.js';
import type { PhaseLaw } from './phase-law.js';
import { pointNoise, slowNoise } from './track-noise.js';
import type { Track } from './tracks.js';

/** A track, tuned to its tone and turned onto the real axis, with what each point is worth. */
export interface WeighedTrack extends Track {
  readonly envelope: Vector;
  /** The inverse variance of each point's imaginary part. */
  readonly weights: Vector;
  /** The mode's energy over the noise in its own band. Noise gives about 1. */
  readonly snr: number;
  /** See `SlowNoise`. */
  readonly wobble: number;
  /** It dies away as fast as by day. */
  readonly brief: boolean;
}

const SCAN_STEP_HZ = 8;
/**
 * Wobble weighs 1.5 times what was measured midway down a tail, as it outlasts the blocks that measure
 * it. Like every other doubt it grows toward the head.
 */
const WOBBLE_PER_SINE = 5.5;

/** How far, within ±`reachHz`, the strongest tone lies from zero. */
function scan(values: ComplexVector, warpedS: Vector, reachHz: number): number {
  const steps = Math.ceil(reachHz / SCAN_STEP_HZ);
  const powers: number[] = [];
  withVectors(() => {
    const rads = warpedS.scaled(2 * Math.PI * SCAN_STEP_HZ);
    const step = new ComplexVector(rads.scaled(0, 1), rads.scaled(0)).turnedBack(rads);
    let turned = values.turnedBack(rads.scaled(-steps));
    for (let k = -steps; k <= steps; k++, turned = turned.times(step))
      powers.push(turned.sumPower());
  });
  const best = argMax(powers, 1, powers.length - 1);
  return (
    SCAN_STEP_HZ * (best - steps + parabolaPeak(powers[best - 1], powers[best], powers[best + 1]))
  );
}

function snrOf(values: ComplexVector, shape: Vector, worths: Vector): number {
  const weights = shape.times(worths);
  const seen = weights.dot(values.re);
  return (seen * seen) / (weights.dot(shape) + 1e-300);
}

/** Finds the mode's tone within ±`reachHz`, its envelope, and the noise in its band over time. */
export function weigh(track: Track, law: PhaseLaw, reachHz: number): WeighedTrack {
  const { n, cutoffHz, sine, cosine, warpedS, rangeRad } = track.mode;
  let { values } = track;
  const scatters = law.scatterRad(track.mode);
  const noise = pointNoise(values);
  const levels = values.powers().movingMean(2);
  const variances = noise.plus(levels.times(scatters.squared()), 2);
  const worths = variances.inverse();
  let offsetHz = 0;
  if (reachHz > 0) {
    // In the scan a point counts for no more than its phase, so the loud start cannot decide alone.
    const shares = sine.over(variances.times(variances.max(levels)).sqrt());
    offsetHz = scan(values.weighed(shares), warpedS, reachHz);
    values = values.turnedBack(warpedS.scaled(2 * Math.PI * offsetHz));
  }

  const plain = plainEnvelope(track.mode, values, worths);
  values = ComplexVector.combination([values], [Math.cos(plain.rad), -Math.sin(plain.rad)]);
  const envelope = followEnvelope(values, plain.sizes, worths);
  const { colour, wobble } = slowNoise(values, envelope, noise, scatters);
  const phaseVariances = scatters.squared().plus(sine, WOBBLE_PER_SINE * wobble);
  return {
    mode: { n, cutoffHz: cutoffHz + offsetHz, sine, cosine, warpedS, rangeRad },
    values,
    shapes: track.shapes,
    envelope,
    weights: envelope
      .squared()
      .times(phaseVariances)
      .plus(noise, colour / 2)
      .inverse(),
    snr: snrOf(values, plain.sizes, worths) / colour,
    wobble,
    brief: plain.brief,
  };
}
