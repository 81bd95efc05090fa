export class Complex {
  constructor(
    readonly re: number,
    readonly im = 0,
  ) {}

  get abs(): number {
    return Math.hypot(this.re, this.im);
  }

  get arg(): number {
    return Math.atan2(this.im, this.re);
  }

  plus(z: Complex): Complex {
    return new Complex(this.re + z.re, this.im + z.im);
  }

  minus(z: Complex): Complex {
    return new Complex(this.re - z.re, this.im - z.im);
  }

  times(z: Complex): Complex {
    return new Complex(this.re * z.re - this.im * z.im, this.re * z.im + this.im * z.re);
  }

  over(z: Complex): Complex {
    return this.times(new Complex(z.re, -z.im)).scaled(1 / (z.re * z.re + z.im * z.im));
  }

  scaled(x: number): Complex {
    return new Complex(this.re * x, this.im * x);
  }

  exp(): Complex {
    return new Complex(Math.cos(this.im), Math.sin(this.im)).scaled(Math.exp(this.re));
  }

  /** The root of a wave that goes, or dies away, upward: time runs as exp(+jωt). */
  sqrt(): Complex {
    const size = Math.sqrt(this.re * this.re + this.im * this.im);
    const re = Math.sqrt((size + this.re) / 2);
    const im = (this.im < 0 ? -1 : 1) * Math.sqrt((size - this.re) / 2);
    return re >= im ? new Complex(re, im) : new Complex(-re, -im);
  }
}

export const ZERO = new Complex(0);
export const ONE = new Complex(1);
export const J = new Complex(0, 1);

/** 2 × 2, row by row. */
export type Matrix = Complex[];

export function determinant([a, b, c, d]: Matrix): Complex {
  return a.times(d).minus(b.times(c));
}

/** m · n⁻¹ */
export function divide([a, b, c, d]: Matrix, n: Matrix): Matrix {
  const scale = ONE.over(determinant(n));
  const row = (x: Complex, y: Complex) => [
    x.times(n[3]).minus(y.times(n[2])),
    y.times(n[0]).minus(x.times(n[1])),
  ];
  return [...row(a, b), ...row(c, d)].map((z) => z.times(scale));
}

export function eigenvalues(m: Matrix): Complex[] {
  const mean = m[0].plus(m[3]).scaled(0.5);
  const spread = mean.times(mean).minus(determinant(m)).sqrt();
  return [mean.plus(spread), mean.minus(spread)];
}
