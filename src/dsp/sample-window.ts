/** The recent part of an endless signal, addressed by sample number. */
export class SampleWindow {
  #data = new Float32Array(1 << 14);
  /** The sample number of `#data[0]`. */
  #origin = 0;
  #start = 0;
  #end = 0;

  /** The first sample still held. */
  get start(): number {
    return this.#start;
  }

  /** One past the last sample. */
  get end(): number {
    return this.#end;
  }

  append(samples: Float32Array): void {
    if (this.#end - this.#origin + samples.length > this.#data.length) {
      const held = this.view(this.#start, this.#end);
      const needed = held.length + samples.length;
      if (2 * needed > this.#data.length) this.#data = new Float32Array(3 * needed);
      this.#data.set(held);
      this.#origin = this.#start;
    }
    this.#data.set(samples, this.#end - this.#origin);
    this.#end += samples.length;
  }

  dropBefore(sample: number): void {
    this.#start = Math.max(this.#start, Math.min(Math.floor(sample), this.#end));
  }

  /** Valid until the next `append`. */
  view(from: number, to: number): Float32Array {
    if (from < this.#start || to > this.#end) {
      throw new RangeError(`Samples ${from}-${to} are outside ${this.#start}-${this.#end}.`);
    }
    return this.#data.subarray(from - this.#origin, to - this.#origin);
  }
}
