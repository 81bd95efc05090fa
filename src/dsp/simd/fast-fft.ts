import { machine } from './machine.js';
import { Vector } from './vector.js';

/** All plans up to this size fit in the machine's memory together. */
const MAX_SIZE = 1 << 16;
const MIN_SIZE = 32;

/** A transform in single precision by PFFFT, in place and unscaled. */
export class FastFft {
  /**
   * Complex values are interleaved. A real signal's spectrum has bins 0 to size/2 − 1, with the Nyquist
   * bin in place of bin 0's imaginary part. Every user of a size shares this, so fill all of it, and read
   * it before other code runs.
   */
  readonly data: Float32Array;
  /** The same values, for use within `withVectors`. Unlike other vectors, it changes. */
  readonly vector: Vector;
  readonly #transform = machine().transform;
  readonly #setup: number;
  readonly #at: number;
  readonly #work: number;

  constructor(size: number, kind: 'real' | 'complex') {
    if (!(size >= MIN_SIZE && size <= MAX_SIZE && Number.isInteger(Math.log2(size)))) {
      throw new RangeError(
        `An FFT takes a power of two from ${MIN_SIZE} to ${MAX_SIZE}, not ${size}.`,
      );
    }
    const { newSetup, floats } = machine();
    const length = kind === 'real' ? size : 2 * size;
    this.#setup = newSetup(size, kind === 'real' ? 0 : 1);
    this.data = floats(length);
    this.#at = this.data.byteOffset;
    this.vector = new Vector(this.#at, length);
    this.#work = floats(length).byteOffset;
  }

  forward(): Float32Array {
    this.#transform(this.#setup, this.#at, this.#at, this.#work, 0);
    return this.data;
  }

  /** It gives `size` times the signal. */
  backward(): Float32Array {
    this.#transform(this.#setup, this.#at, this.#at, this.#work, 1);
    return this.data;
  }
}

const plans = new Map<number, FastFft>();

export function fastFft(size: number, kind: 'real' | 'complex'): FastFft {
  const key = kind === 'real' ? -size : size;
  let plan = plans.get(key);
  if (!plan) plans.set(key, (plan = new FastFft(size, kind)));
  return plan;
}
