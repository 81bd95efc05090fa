import { type Conditioned, Conditioning } from '../core/conditioning.js';
import type { Samples } from '../core/contracts.js';
import { TweekscopeError } from '../core/errors.js';
import type { Detection, FrontEnd, Listener } from '../core/front-end.js';
import type { Wiring } from '../core/triggering.js';

/** Some of a stream on its way to the detector's thread. All its samples lie in `buffer`. */
export interface Batch {
  readonly wiring: Wiring;
  /** Counted from 0 in each stream. */
  readonly index: number;
  readonly buffer: ArrayBuffer;
  readonly pieces: Conditioned[];
  isLast: boolean;
}

export interface Triggered {
  /** The batch's, to be filled again. */
  readonly buffer: ArrayBuffer;
  readonly detections: readonly Detection[];
  readonly settledSample: number;
  /** The detector's failure, which came after the detections. */
  readonly failure?: string;
}

const BATCH_FLOATS = 1 << 18;
/** So many batches may be under way. They bridge the time that the thread takes to start. */
export const MAX_BATCHES = 12;

/** A front end whose conditioner runs on this thread, and whose detector runs on another. */
export class SplitFrontEnd implements Listener {
  settledSample = -Infinity;
  readonly #conditioning: Conditioning;
  readonly #sent: { result: Promise<Triggered>; isDone: boolean }[] = [];
  readonly #spare: ArrayBuffer[] = [];
  #batch: Batch | null = null;
  #floats = 0;
  #count = 0;

  /** @param send Batches must be worked on in the order in which it is called. */
  constructor(
    { conditioner }: FrontEnd,
    private readonly wiring: Wiring,
    private readonly send: (batch: Batch) => Promise<Triggered>,
  ) {
    this.#conditioning = new Conditioning(conditioner, wiring);
  }

  push(channels: Samples): Promise<Iterable<Detection>> {
    return this.#pass(this.#conditioning.push(channels), false);
  }

  flush(): Promise<Iterable<Detection>> {
    return this.#pass(this.#conditioning.flush(), true);
  }

  async #pass(pieces: Iterable<Conditioned>, isLast: boolean): Promise<Iterable<Detection>> {
    const errors: unknown[] = [];
    try {
      for (const piece of pieces) this.#add(piece);
    } catch (error) {
      // What came before the conditioner failed is still given out, as it is on one thread.
      errors.push(error);
    }
    const ends = isLast || errors.length > 0;
    if (ends) this.#send(errors.length === 0);
    const results: Triggered[] = [];
    while (this.#sent.length > (ends ? 0 : MAX_BATCHES) || this.#sent.at(0)?.isDone) {
      results.push(await this.#sent.shift()!.result);
    }
    this.#spare.push(...results.map(({ buffer }) => buffer));
    return this.#give(results, errors);
  }

  *#give(results: readonly Triggered[], errors: readonly unknown[]): Generator<Detection> {
    for (const { detections, settledSample, failure } of results) {
      yield* detections;
      if (failure !== undefined) throw new TweekscopeError('PLUGIN_FAILED', failure);
      this.settledSample = settledSample;
    }
    if (errors.length > 0) throw errors[0];
  }

  #begin(floats: number): Batch {
    this.#floats = 0;
    const old = this.#spare.pop();
    const buffer = old && old.byteLength >= 4 * floats ? old : new ArrayBuffer(4 * floats);
    return { wiring: this.wiring, index: this.#count++, buffer, pieces: [], isLast: false };
  }

  #add({ samples, clipped }: Conditioned): void {
    const floats = samples.length * samples[0].length;
    if (this.#batch && 4 * (this.#floats + floats) > this.#batch.buffer.byteLength)
      this.#send(false);
    const { buffer, pieces } = (this.#batch ??= this.#begin(Math.max(BATCH_FLOATS, floats)));
    const copies = samples.map((channel) => {
      const copy = new Float32Array(buffer, 4 * this.#floats, channel.length);
      this.#floats += channel.length;
      copy.set(channel);
      return copy;
    });
    pieces.push({ samples: copies, clipped });
  }

  #send(isLast: boolean): void {
    const sent = {
      result: this.send(Object.assign(this.#batch ?? this.#begin(0), { isLast })),
      isDone: false,
    };
    const finish = (): void => void (sent.isDone = true);
    sent.result.then(finish, finish);
    this.#sent.push(sent);
    this.#batch = null;
  }
}
