import { zeros } from './arena.js';
import type { Track } from './tracks.js';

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

function shapeOf(
  { rays, warpedS }: Track,
  { power, ratePerS }: (typeof ENVELOPES)[number],
): Float64Array {
  const shape = zeros(rays.length);
  for (let i = 0, fade = 1, stepS = 0, keep = 1; i < shape.length; i++) {
    const gapS = i > 0 ? warpedS[i] - warpedS[i - 1] : 0;
    // The points are evenly spaced but for gaps, so the exponential is seldom needed.
    if (Math.abs(gapS - stepS) > 1e-9) keep = Math.exp(-ratePerS * (stepS = gapS));
    let value = (fade *= keep);
    for (let k = 0; k < power; k++) value *= rays[i].sine;
    shape[i] = value;
  }
  return shape;
}

/** Of a few plain envelopes, the one that explains most of a steady tone, and that tone's phase. */
export function plainEnvelope(
  track: Track,
  values: Float64Array,
  variances: Float64Array,
): { sizes: Float64Array; rad: number; brief: boolean } {
  const fits = ENVELOPES.map((each) => {
    const shape = shapeOf(track, each);
    let re = 0;
    let im = 0;
    let norm = 1e-300;
    for (let i = 0; i < shape.length; i++) {
      const weight = shape[i] / variances[i];
      re += weight * values[2 * i];
      im += weight * values[2 * i + 1];
      norm += weight * shape[i];
    }
    return {
      shape,
      re,
      im,
      norm,
      brief: each.ratePerS === BRIEF_PER_S,
      energy: (re * re + im * im) / norm,
    };
  });
  const { shape, re, im, norm, brief } = fits.reduce((a, b) => (b.energy > a.energy ? b : a));
  const size = Math.hypot(re, im) / norm;
  for (let i = 0; i < shape.length; i++) shape[i] *= size;
  return { sizes: shape, brief, rad: Math.atan2(im, re) };
}

/** Lets the envelope leave its plain shape where the points are good enough to say so. */
export function followEnvelope(
  values: Float64Array,
  plain: Float64Array,
  variances: Float64Array,
): Float64Array {
  const count = plain.length;
  const sums = zeros(3 * (count + 1));
  for (let i = 0; i < count; i++) {
    const weight = plain[i] / variances[i];
    sums[3 * i + 3] = sums[3 * i] + weight * values[2 * i];
    sums[3 * i + 4] = sums[3 * i + 1] + weight * values[2 * i + 1];
    sums[3 * i + 5] = sums[3 * i + 2] + weight * plain[i];
  }
  const envelope = zeros(count);
  for (let i = 0; i < count; i++) {
    const reach = 1 + (i >> 2);
    const from = 3 * Math.max(0, i - reach);
    const to = 3 * Math.min(count, i + reach + 1);
    const re = sums[to] - sums[from] + TRUST;
    const im = sums[to + 1] - sums[from + 1];
    const expected = sums[to + 2] - sums[from + 2];
    // Noise alone would give the sum a power of 1.5 times `expected`.
    const size = Math.sqrt(Math.max(TRUST ** 2 / 4, re * re + im * im - 1.5 * expected));
    envelope[i] = (plain[i] * size) / (expected + TRUST);
  }
  return envelope;
}
