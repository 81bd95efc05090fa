import { borrow, loaded, reserve } from './workspace.js';

/** Refuses vectors of different lengths. */
export function common(length: number, other: number): number {
  if (length !== other) throw new RangeError(`One vector has ${length} values and one ${other}.`);
  return length;
}

/**
 * A row of single-precision numbers, with arithmetic on all of them at once. It never changes, costs the
 * collector next to nothing, and lasts as long as the `withVectors` that it was made in.
 */
export class Vector {
  /** @param at Its address in the kernels' memory. */
  constructor(
    readonly at: number,
    readonly length: number,
  ) {}

  /** It holds anything, until a kernel or its `view` fills it. */
  static blank(length: number): Vector {
    return new Vector(reserve(length), length);
  }

  static from(values: ArrayLike<number>): Vector {
    const out = Vector.blank(values.length);
    loaded.f32.set(values, out.at >> 2);
    return out;
  }

  /** `start`, `start + step` and so on. */
  static ramp(length: number, start: number, step: number): Vector {
    const out = Vector.blank(length);
    loaded.kernels.ramp(out.at, start, step, length);
    return out;
  }

  /** The sum of the vectors, each times its factor. */
  static combination(vectors: readonly Vector[], factors: readonly number[]): Vector {
    const out = Vector.blank(vectors[0].length);
    const terms = borrow(2 * vectors.length);
    for (let k = 0, i = terms >> 2; k < vectors.length; k++, i += 2) {
      common(out.length, vectors[k].length);
      loaded.u32[i] = vectors[k].at;
      loaded.f32[i + 1] = factors[k];
    }
    loaded.kernels.combination(out.at, terms, vectors.length, out.length);
    return out;
  }

  /** Valid for as long as the vector. */
  view(): Float32Array {
    return loaded.f32.subarray(this.at >> 2, (this.at >> 2) + this.length);
  }

  get(index: number): number {
    return index >= 0 && index < this.length ? loaded.f32[(this.at >> 2) + index] : NaN;
  }

  slice(from: number, to = this.length): Vector {
    if (!(from >= 0 && from <= to && to <= this.length)) {
      throw new RangeError(`Values ${from}-${to} are outside 0-${this.length}.`);
    }
    return new Vector(this.at + 4 * from, to - from);
  }

  pick(indices: readonly number[]): Vector {
    return Vector.from(indices.map((index) => this.get(index)));
  }

  /** Its first and last values stand twice. */
  extended(): Vector {
    const { length } = this;
    const out = Vector.blank(length + 2);
    loaded.kernels.scaled(out.at + 4, this.at, 1, 0, length);
    // The kernel may have run on into room that is not yet taken.
    loaded.f32[out.at >> 2] = this.get(0);
    loaded.f32[(out.at >> 2) + length + 1] = this.get(length - 1);
    return out;
  }

  /** this + factor·other. */
  plus(other: Vector, factor = 1): Vector {
    const out = Vector.blank(common(this.length, other.length));
    loaded.kernels.plus(out.at, this.at, other.at, factor, out.length);
    return out;
  }

  times(other: Vector): Vector {
    const out = Vector.blank(common(this.length, other.length));
    loaded.kernels.times(out.at, this.at, other.at, out.length);
    return out;
  }

  over(other: Vector): Vector {
    const out = Vector.blank(common(this.length, other.length));
    loaded.kernels.over(out.at, this.at, other.at, out.length);
    return out;
  }

  max(other: Vector): Vector {
    const out = Vector.blank(common(this.length, other.length));
    loaded.kernels.greater(out.at, this.at, other.at, out.length);
    return out;
  }

  /** factor·this + offset. */
  scaled(factor: number, offset = 0): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.scaled(out.at, this.at, factor, offset, out.length);
    return out;
  }

  atLeast(least: number): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.atLeast(out.at, this.at, least, out.length);
    return out;
  }

  squared(): Vector {
    return this.times(this);
  }

  cubed(): Vector {
    return this.times(this).times(this);
  }

  inverse(): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.inverse(out.at, this.at, out.length);
    return out;
  }

  sqrt(): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.root(out.at, this.at, out.length);
    return out;
  }

  /** Exponents are kept within −87 and 88. */
  exp(): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.exponential(out.at, this.at, out.length);
    return out;
  }

  /** Only for positive values. */
  log(): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.logarithm(out.at, this.at, out.length);
    return out;
  }

  /** Only for values within ±1e19. */
  atan(): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.arcTangent(out.at, this.at, out.length);
    return out;
  }

  sum(): number {
    return loaded.kernels.sum(this.at, this.length);
  }

  dot(other: Vector): number {
    return loaded.kernels.dot(this.at, other.at, common(this.length, other.length));
  }

  /** The largest size of a value. */
  peak(): number {
    return loaded.kernels.peak(this.at, this.length);
  }

  /** As the function `quantile`, but only for values that are not negative. */
  quantile(share: number): number {
    const place = share * (this.length - 1);
    if (!(this.length > 0 && share >= 0 && share <= 1)) return NaN;
    return loaded.kernels.ranked(this.at, this.length, Math.floor(place), place % 1);
  }

  /** The mean of each value and its `reach` neighbours on both sides, fewer at the ends. */
  movingMean(reach: number): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.movingMean(out.at, this.at, reach, borrow(out.length + 2 * reach), out.length);
    return out;
  }

  /** The sum of each value i and its 1 + i/4 neighbours on both sides, fewer at the ends. */
  wideningSums(): Vector {
    const out = Vector.blank(this.length);
    loaded.kernels.wideningSums(out.at, this.at, borrow(2 * out.length), out.length);
    return out;
  }

  /** The sums of eight values at a time. What is left over is dropped. */
  sumsOfEight(): Vector {
    const out = Vector.blank(this.length >> 3);
    loaded.kernels.sumsOfEight(out.at, this.at, out.length);
    return out;
  }
}
