import { peakOf } from '../dsp/simd/levels.js';
import type { Samples } from './contracts.js';

const BLOCK_FRAMES = 4096;
/** The top code of 8-bit PCM; finer formats come within 0.07 dB of it only as they clip. */
export const CLIP_LEVEL = 127 / 128;
/** Floats may pass full scale unharmed, but nothing this large is a measurement. */
export const MAX_LEVEL = 1e12;

export interface TakenBlock {
  readonly samples: Samples;
  /** Counted from the stream's first sample, rising. */
  readonly clipped: readonly number[];
}

/** Picks the used inputs, recuts them into blocks of one size, and notes where they clip. */
export class Intake {
  #block: Float32Array[];
  #filled = 0;
  #blockStart = 0;

  /** @param lends Each block is written over by the next. */
  constructor(
    private readonly inputs: readonly number[],
    private readonly lends: boolean,
  ) {
    this.#block = this.#newBlock();
  }

  *push(channels: Samples): Generator<TakenBlock> {
    const frames = channels[0].length;
    for (let from = 0; from < frames;) {
      const count = Math.min(frames - from, BLOCK_FRAMES - this.#filled);
      this.inputs.forEach((input, c) => {
        this.#block[c].set(channels[input].subarray(from, from + count), this.#filled);
      });
      from += count;
      this.#filled += count;
      if (this.#filled === BLOCK_FRAMES) yield this.#release();
    }
  }

  *flush(): Generator<TakenBlock> {
    if (this.#filled > 0) yield this.#release();
  }

  #newBlock(): Float32Array[] {
    return this.inputs.map(() => new Float32Array(BLOCK_FRAMES));
  }

  #release(): TakenBlock {
    const samples = this.#block.map((channel) => channel.subarray(0, this.#filled));
    const places: number[] = [];
    for (const channel of samples) findClipping(channel, places);
    const clipped = places.sort((a, b) => a - b).map((i) => this.#blockStart + i);
    this.#blockStart += this.#filled;
    this.#filled = 0;
    if (!this.lends) this.#block = this.#newBlock();
    return { samples, clipped };
  }
}

/** Also zeroes what is not a number, which would poison every filter after it. */
function findClipping(channel: Float32Array, clipped: number[]): void {
  if (peakOf(channel) < CLIP_LEVEL) return;
  for (let i = 0; i < channel.length; i++) {
    const level = Math.abs(channel[i]);
    if (level < CLIP_LEVEL) continue;
    if (level <= 1) {
      clipped.push(i);
    } else if (!(level < MAX_LEVEL)) {
      channel[i] = 0;
      clipped.push(i);
    }
  }
}
