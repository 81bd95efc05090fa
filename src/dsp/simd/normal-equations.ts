import { common, type Vector } from './vector.js';
import { borrow, loaded, reserve } from './workspace.js';

/** The matrix of a least-squares fit, in double precision. It lasts as long as a `Vector`. */
export class NormalEquations {
  readonly #stride: number;
  /** Where it starts, counted in doubles. */
  readonly #first: number;

  /** @param spreads What is known of each parameter beforehand, as a standard deviation. */
  constructor(private readonly spreads: readonly number[]) {
    const size = spreads.length;
    const stride = (this.#stride = size + (size % 2));
    const first = (this.#first = reserve(2 * size * stride) >> 3);
    loaded.f64.fill(0, first, first + size * stride);
    for (let k = 0; k < size; k++)
      loaded.f64[first + k * stride + k] = 1 / (spreads[k] * spreads[k]);
  }

  /** Adds points whose errors are 1/`scales`. `slopes` is how they move with the parameters at `indices`. */
  add(slopes: readonly Vector[], indices: readonly number[], scales: Vector): void {
    const width = slopes.length;
    const count = scales.length;
    const terms = borrow(2 * width + 2 * (width + 3) * (count + 3));
    for (let k = 0, i = terms >> 2; k < width; k++, i += 2) {
      common(count, slopes[k].length);
      if (!(indices[k] >= 0 && indices[k] < this.spreads.length)) {
        throw new RangeError(`There is no parameter ${indices[k]}.`);
      }
      loaded.u32[i] = slopes[k].at;
      loaded.u32[i + 1] = indices[k];
    }
    const spare = terms + 8 * width;
    loaded.kernels.addProducts(
      8 * this.#first,
      this.#stride,
      terms,
      width,
      scales.at,
      spare,
      count,
    );
  }

  /** Turns it into the parameters' covariance. It is quickest where the dense rows come first. */
  invert(): void {
    loaded.kernels.invertInPlace(8 * this.#first, this.spreads.length, this.#stride);
  }

  get(row: number, column: number): number {
    return loaded.f64[this.#first + row * this.#stride + column];
  }

  times(values: readonly number[]): number[] {
    const products: number[] = [];
    for (let row = 0; row < values.length; row++) {
      let total = 0;
      for (let k = 0; k < values.length; k++) total += this.get(row, k) * values[k];
      products.push(total);
    }
    return products;
  }
}
