/** Seeded random numbers, by Blackman and Vigna's xoshiro128**: its period outlasts any recording. */
export class Random {
  readonly #state = Int32Array.of(0x9e3779b9, 0x243f6a88, 0xb7e15162, 0x6a09e667);
  #spare: number | null = null;

  /** Every list of seeds gives a stream of its own. */
  constructor(...seeds: number[]) {
    for (const word of new Int32Array(Float64Array.from(seeds).buffer)) {
      // Feeding the output back makes the seeding non-linear, so that like seeds share nothing.
      for (let i = 0; i < 8; i++) this.#state[i % 4] += word + this.#next();
    }
  }

  #next(): number {
    const state = this.#state;
    const product = Math.imul(state[1], 5);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return Math.imul((product << 7) | (product >>> 25), 9);
  }

  /** Never at either end. */
  uniform(from = 0, to = 1): number {
    return from + (to - from) * (0.5 + (this.#next() + 0.5) / 4_294_967_296);
  }

  /** Mean 0 and standard deviation 1, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.#spare;
    this.#spare = null;
    if (spare !== null) return spare;
    for (;;) {
      const x = this.uniform(-1, 1);
      const y = this.uniform(-1, 1);
      const square = x * x + y * y;
      if (square >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spare = y * scale;
      return x * scale;
    }
  }
}
