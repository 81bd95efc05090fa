import { argMax } from '../statistics.js';
import { type FastFft, fastFft } from './fast-fft.js';
import { machine } from './machine.js';
import type { Vector } from './vector.js';

// These keep their tables in the machine's memory for as long as the thread lasts, so make few.

/** The first bin and the last. */
export type Tooth = readonly [from: number, to: number];

/** A complex signal, as interleaved pairs. */
export interface Sampled {
  readonly pairs: Vector;
  readonly rateHz: number;
  /** The time of its first sample. */
  readonly startS: number;
}

/** An FFT's output, and what brings the power of noise in it to 1. */
interface Transformed {
  readonly bins: Vector;
  readonly scale: number;
}

/** The spectrum of a complex signal that is read at uneven times, from its nearest samples. */
export class UnevenSpectrum {
  readonly #times: number;
  readonly #weights: number;
  readonly #length: number;
  readonly #fft: FastFft;

  constructor(
    readonly size: number,
    timesS: Vector,
    weights: Vector,
  ) {
    if (timesS.length > size) throw new RangeError(`${timesS.length} times are over ${size}.`);
    [this.#times, this.#weights] = [timesS, weights].map((values) => {
      const table = machine().floats(size);
      table.fill(0).set(values.view());
      return table.byteOffset;
    });
    this.#length = timesS.length;
    this.#fft = fastFft(size, 'complex');
  }

  /** At the first `count` times. It is valid until the next FFT of this size. */
  transform({ pairs, rateHz, startS }: Sampled, count: number): Transformed {
    const bins = this.#fft.vector;
    const energy = machine().kernels.gather(
      pairs.at,
      (pairs.length >> 1) - 1,
      this.#times,
      this.#weights,
      rateHz,
      -startS * rateHz,
      Math.min(count, this.#length),
      bins.at,
      this.size,
    );
    this.#fft.forward();
    return { bins, scale: energy > 0 ? 1 / energy : 0 };
  }
}

const rowOf = ([from, to]: Tooth): number => Math.floor(Math.log2(to - from + 1));

/** Finds, among fixed combs, the one whose teeth hold the most power. */
export class CombFinder {
  /** By bin. It runs on past a spectrum's size, where the bins repeat. */
  readonly powers: Float32Array;
  readonly #at: number;
  readonly #rows: number;
  readonly #places: number;
  /** Teeth of one bin need no table of peaks. */
  readonly #firstWide: number;
  readonly #best = machine().floats(1);

  /** @param combs Each has the same number of teeth. */
  constructor(private readonly combs: readonly (readonly Tooth[])[]) {
    const { floats, u32 } = machine();
    const teeth = combs.flat();
    const length = 16 * Math.ceil((Math.max(...teeth.map(([, to]) => to)) + 1) / 16);
    this.#rows = Math.max(...teeth.map(rowOf));
    this.#firstWide = Math.min(length, ...teeth.filter(rowOf).map(([from]) => from & ~3));
    this.powers = floats((this.#rows + 1) * length).subarray(0, length);
    this.#at = this.powers.byteOffset;
    this.#places = floats(2 * teeth.length).byteOffset;
    // Two stretches of a power of two cover a tooth, and the rows below the powers hold their peaks.
    const places = teeth.flatMap((tooth) =>
      [tooth[0], tooth[1] + 1 - 2 ** rowOf(tooth)].map(
        (bin) => this.#at + 4 * (rowOf(tooth) * length + bin),
      ),
    );
    u32.set(places, this.#places >> 2);
  }

  set({ bins, scale }: Transformed): void {
    machine().kernels.setPowers(bins.at, bins.length >> 1, scale, this.#at, this.powers.length);
  }

  /** Adds a spectrum whose bins are four times as wide. */
  addCoarse({ bins, scale }: Transformed): void {
    const { kernels } = machine();
    kernels.addCoarsePowers(bins.at, bins.length >> 1, scale, this.#at, this.powers.length);
  }

  /** The sum of the best comb's peaks. */
  bestPower(): number {
    const { kernels } = machine();
    const { length } = this.powers;
    kernels.tablePeaks(
      this.#at + 4 * this.#firstWide,
      length - this.#firstWide,
      length,
      this.#rows,
    );
    return kernels.bestComb(
      this.#places,
      this.combs[0].length,
      this.combs.length,
      this.#best.byteOffset,
    );
  }

  /** The strongest bin of each tooth of that comb. */
  bestBins(): number[] {
    this.bestPower();
    return this.combs[this.#best[0]].map(([from, to]) => argMax(this.powers, from, to + 1));
  }
}
