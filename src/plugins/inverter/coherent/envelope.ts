import { type ComplexVector, Vector } from '../../../plugin.js';
import type { Rays } from './rays.js';

/** By day the ionosphere takes so much at each bounce that a mode dies away this fast. */
const BRIEF_PER_S = 450;
/** Envelopes are tried as sine^power · exp(−rate·u). */
const ENVELOPES = [
  { power: 1, ratePerS: 0 },
  { power: 2, ratePerS: 0 },
  { power: 0, ratePerS: 40 },
  { power: 2, ratePerS: 50 },
  { power: 0, ratePerS: 140 },
  { power: 3, ratePerS: 100 },
  { power: 1, ratePerS: BRIEF_PER_S },
];
/** As much as this SNR speaks for the plain shape against the points themselves. */
const TRUST = 4;
/** An envelope fades no further than by this many nepers, so that its square is still a number. */
const DEEPEST = 20;

/**
 * Of a few plain envelopes, the one that explains most of a steady tone, and that tone's phase.
 * @param worths The inverse variance of each point.
 */
export function plainEnvelope(
  { sine, warpedS }: Rays,
  values: ComplexVector,
  worths: Vector,
): { sizes: Vector; rad: number; brief: boolean } {
  const sinePowers = [Vector.ramp(sine.length, 1, 0), sine, sine.squared(), sine.cubed()];
  const weighed = values.weighed(worths);
  let best = { shape: sine, ratePerS: 0, re: 0, im: 0, norm: 1, energy: -1 };
  for (const { power, ratePerS } of ENVELOPES) {
    let shape = sinePowers[power];
    if (ratePerS > 0) {
      shape = shape.times(
        warpedS
          .scaled(-ratePerS, ratePerS * warpedS.get(0))
          .atLeast(-DEEPEST)
          .exp(),
      );
    }
    const re = shape.dot(weighed.re);
    const im = shape.dot(weighed.im);
    const norm = shape.squared().dot(worths);
    const energy = (re * re + im * im) / norm;
    if (energy > best.energy) best = { shape, ratePerS, re, im, norm, energy };
  }
  const { shape, ratePerS, re, im, norm } = best;
  const sizes = shape.scaled(Math.sqrt(re * re + im * im) / norm);
  return { sizes, brief: ratePerS === BRIEF_PER_S, rad: Math.atan2(im, re) };
}

/** Lets the envelope leave its plain shape where the points are good enough to say so. */
export function followEnvelope(values: ComplexVector, plain: Vector, worths: Vector): Vector {
  const weights = plain.times(worths);
  const re = weights.times(values.re).wideningSums().scaled(1, TRUST);
  const im = weights.times(values.im).wideningSums();
  const expected = weights.times(plain).wideningSums();
  // Noise alone would give the sum a power of 1.5 times `expected`.
  const sizes = re
    .squared()
    .plus(im.squared())
    .plus(expected, -1.5)
    .atLeast(TRUST ** 2 / 4)
    .sqrt();
  return plain.times(sizes).over(expected.scaled(1, TRUST));
}
