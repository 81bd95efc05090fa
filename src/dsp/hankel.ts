import {
  type Complex,
  complex,
  magnitude,
  plus,
  polar,
  reciprocal,
  scaled,
  times,
} from './complex.js';

const EULER = 0.5772156649015329;
/** Both expansions are good to eight digits here. */
const ASYMPTOTIC_FROM = 9;
const SMALLEST_SQUARE = 1e-16;

/** Of orders 0 and 1. */
export interface Hankels {
  readonly h0: Complex;
  readonly h1: Complex;
}

/** J − jY from the power series. Abramowitz and Stegun 1964, 9.1.10 and 9.1.11. */
function bySeries(order: 0 | 1, z: Complex): Complex {
  const step = scaled(times(z, z), -0.25);
  const log = complex(Math.log(magnitude(z) / 2) + EULER, Math.atan2(z.im, z.re));
  let term = order === 0 ? complex(1) : scaled(z, 0.5);
  let harmonics: number = order;
  let besselJ = complex(0);
  let rest = order === 0 ? complex(0) : scaled(reciprocal(z), -1);
  for (let k = 1; k < 32; k++) {
    besselJ = plus(besselJ, term);
    rest = plus(rest, scaled(term, -harmonics / 2));
    term = scaled(times(term, step), 1 / (k * (k + order)));
    harmonics += 1 / k + 1 / (k + order);
  }
  return plus(besselJ, times(complex(0, -2 / Math.PI), plus(times(log, besselJ), rest)));
}

/** Σ (−j)^k·a_k / z^k, given 1/8jz. */
function asymptoticSum(order: 0 | 1, step: Complex): Complex {
  let re = 1;
  let im = 0;
  let totalRe = 1;
  let totalIm = 0;
  for (let k = 1; k < 2 * ASYMPTOTIC_FROM && re * re + im * im > SMALLEST_SQUARE; k++) {
    const factor = (4 * order - 1) / k - 4 * (k - 1);
    const nextRe = factor * (re * step.re - im * step.im);
    im = factor * (re * step.im + im * step.re);
    re = nextRe;
    totalRe += re;
    totalIm += im;
  }
  return complex(totalRe, totalIm);
}

/** Hankel's expansion, round the wave sqrt(2/πz)·exp(−j(z − π/4)). Abramowitz and Stegun, 9.2.8. */
function byAsymptote(z: Complex): Hankels {
  const step = reciprocal(complex(-8 * z.im, 8 * z.re));
  const wave = polar(
    Math.sqrt(2 / (Math.PI * magnitude(z))) * Math.exp(z.im),
    Math.PI / 4 - z.re - Math.atan(z.im / z.re) / 2,
  );
  return {
    h0: times(wave, asymptoticSum(0, step)),
    h1: times(complex(-wave.im, wave.re), asymptoticSum(1, step)),
  };
}

/** The Hankel functions of the second kind, for z with a positive real part. */
export function hankels(z: Complex): Hankels {
  return magnitude(z) < ASYMPTOTIC_FROM
    ? { h0: bySeries(0, z), h1: bySeries(1, z) }
    : byAsymptote(z);
}
