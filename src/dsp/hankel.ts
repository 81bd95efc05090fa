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
const SMALLEST_TERM = 1e-9;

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

/** Hankel's expansion. Abramowitz and Stegun 1964, 9.2.8. */
function byAsymptote(order: 0 | 1, z: Complex): Complex {
  const step = reciprocal(complex(-8 * z.im, 8 * z.re));
  let [re, im, totalRe, totalIm] = [1, 0, 1, 0];
  for (let k = 1; k < 2 * ASYMPTOTIC_FROM && Math.abs(re) + Math.abs(im) > SMALLEST_TERM; k++) {
    const factor = (4 * order - (2 * k - 1) ** 2) / k;
    const nextRe = factor * (re * step.re - im * step.im);
    im = factor * (re * step.im + im * step.re);
    re = nextRe;
    totalRe += re;
    totalIm += im;
  }
  const wave = polar(
    Math.sqrt(2 / (Math.PI * magnitude(z))) * Math.exp(z.im),
    (order / 2 + 0.25) * Math.PI - z.re - Math.atan2(z.im, z.re) / 2,
  );
  return times(wave, complex(totalRe, totalIm));
}

/** The Hankel function of the second kind, for z with a positive real part. */
export function hankel2(order: 0 | 1, z: Complex): Complex {
  return magnitude(z) < ASYMPTOTIC_FROM ? bySeries(order, z) : byAsymptote(order, z);
}
