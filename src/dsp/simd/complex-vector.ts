import { common, Vector } from './vector.js';
import { borrow, loaded } from './workspace.js';

function blank(length: number): ComplexVector {
  return new ComplexVector(Vector.blank(length), Vector.blank(length));
}

const gapOf = ({ re, im }: ComplexVector): number => im.at - re.at;

/** A row of complex numbers. "Pairs" are the same numbers interleaved, as an FFT has them. */
export class ComplexVector {
  readonly length: number;

  constructor(
    readonly re: Vector,
    readonly im: Vector,
  ) {
    this.length = common(re.length, im.length);
  }

  static fromPairs(pairs: Vector): ComplexVector {
    const out = blank(pairs.length >> 1);
    loaded.kernels.fromPairs(out.re.at, gapOf(out), pairs.at, out.length);
    return out;
  }

  /** Reads pairs between their samples, by a cubic through four. Places stay within 1 and the last but two. */
  static readCubic(pairs: Vector, places: Vector): ComplexVector {
    const out = blank(places.length);
    const { kernels } = loaded;
    kernels.readCubic(out.re.at, gapOf(out), pairs.at, pairs.length >> 1, places.at, out.length);
    return out;
  }

  /** The sum of the vectors, each times its factor. The factors are pairs. */
  static combination(vectors: readonly ComplexVector[], factors: ArrayLike<number>): ComplexVector {
    const out = blank(vectors[0].length);
    const terms = borrow(4 * vectors.length);
    for (let k = 0, i = terms >> 2; k < vectors.length; k++, i += 4) {
      common(out.length, vectors[k].length);
      loaded.u32[i] = vectors[k].re.at;
      loaded.u32[i + 1] = vectors[k].im.at;
      loaded.f32[i + 2] = factors[2 * k];
      loaded.f32[i + 3] = factors[2 * k + 1];
    }
    loaded.kernels.complexCombination(out.re.at, gapOf(out), terms, vectors.length, out.length);
    return out;
  }

  /** Adds these values to the first of `pairs`, which are an FFT's. */
  addTo(pairs: Vector): void {
    const { at } = pairs.slice(0, 2 * this.length);
    loaded.kernels.addToPairs(at, this.re.at, this.im.at, this.length);
  }

  slice(from: number, to = this.length): ComplexVector {
    return new ComplexVector(this.re.slice(from, to), this.im.slice(from, to));
  }

  pick(indices: readonly number[]): ComplexVector {
    return new ComplexVector(this.re.pick(indices), this.im.pick(indices));
  }

  /** The squares of the sizes. */
  powers(): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.powers(out.at, this.re.at, this.im.at, out.length);
    return out;
  }

  weighed(weights: Vector): ComplexVector {
    return new ComplexVector(this.re.times(weights), this.im.times(weights));
  }

  times({ re, im, length }: ComplexVector): ComplexVector {
    const out = blank(common(this.length, length));
    const { kernels } = loaded;
    kernels.complexTimes(out.re.at, gapOf(out), this.re.at, this.im.at, re.at, im.at, length);
    return out;
  }

  /** Each value times e^(−j·rad). */
  turnedBack(rads: Vector): ComplexVector {
    const out = blank(common(this.length, rads.length));
    loaded.kernels.turnBack(out.re.at, gapOf(out), this.re.at, this.im.at, rads.at, out.length);
    return out;
  }

  /** The square of the size of the sum. */
  sumPower(): number {
    const re = this.re.sum();
    const im = this.im.sum();
    return re * re + im * im;
  }

  /** The sum of this times the conjugate of the other. */
  dot({ re, im }: ComplexVector): { re: number; im: number } {
    return { re: this.re.dot(re) + this.im.dot(im), im: this.im.dot(re) - this.re.dot(im) };
  }
}
