import { ComplexVector, type Vector, withVectors } from '../../../plugin.js';

/** A stretch counts as crossed by something when it has this many times the usual noise. */
const BURST = 2;
/** Neighbouring points overlap, so white noise sums to this many times their variance. */
const OVERLAP = 1.5;
/** Far below what 16 bits can hold, beside a spectrum whose peak is 1. */
const LEAST_NOISE = 1e-14;
const ROUNDS = 6;

/**
 * The noise power at each point: the track's usual, or more where an atmospheric crosses its band.
 * It is read from second differences, in which the slow tone itself hardly shows.
 */
export function pointNoise({ re, im, length }: ComplexVector): Vector {
  const bends = (x: Vector): Vector =>
    x
      .slice(0, length - 2)
      .plus(x.slice(2))
      .plus(x.slice(1, length - 1), -2);
  const powers = new ComplexVector(bends(re), bends(im))
    .powers()
    .scaled(1 / 4)
    .extended();
  const usual = powers.quantile(0.5) / Math.LN2 + LEAST_NOISE;
  return powers
    .movingMean(1)
    .scaled(1 / BURST)
    .atLeast(usual);
}

/** What lies so close to the tone that differences miss it. */
export interface SlowNoise {
  /** A factor on the point noise, for chorus, hum and old tails. */
  readonly colour: number;
  /** Variance in radians squared that goes with the signal, as when it comes by several ways. */
  readonly wobble: number;
}

/**
 * Shares the slow scatter of a track's phase between the two, by the most likely variances of its
 * sums over eight points: colour shows where the tail is faint, and wobble where it is strong.
 */
export function slowNoise(
  values: ComplexVector,
  envelope: Vector,
  noise: Vector,
  scatters: Vector,
): SlowNoise {
  return withVectors(() => {
    // Weighed, so that one crossed point does not spoil the block.
    const shares = noise.inverse();
    const sizes = shares.times(envelope);
    const seen = shares.times(values.im).sumsOfEight().squared();
    const white = shares.sumsOfEight().scaled(1 / 2);
    const signal = sizes.squared().sumsOfEight();
    const known = sizes.times(scatters).squared().sumsOfEight();
    let colour = OVERLAP;
    let wobble = 0.3;
    for (let round = 0; round < ROUNDS; round++) {
      const worths = known.plus(white, colour).plus(signal, wobble).inverse();
      const pulls = seen.times(worths).times(worths);
      // Each starts from one block's worth of doubt, on the side of white noise and no wobble.
      const colourUp = OVERLAP / (colour * colour) + pulls.dot(white);
      colour = Math.max(OVERLAP, (colour * colourUp) / (1 / colour + worths.dot(white)));
      wobble *= pulls.dot(signal) / (1 + worths.dot(signal));
    }
    return { colour, wobble };
  });
}
