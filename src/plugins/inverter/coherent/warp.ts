import { readComplex } from '../../../plugin.js';
import type { Analytic } from './tail-spectra.js';

/** Even steps in u = sqrt(T² − stretch·t0²), in which every mode is a pure tone. */
export class Warp {
  readonly #offsetSquared: number;
  readonly firstS: number;
  readonly count: number;

  /** From where the sine of incidence has fallen to `maxSine`, to the end of the signal. */
  constructor(
    private readonly signal: Analytic,
    readonly travelS: number,
    readonly stepS: number,
    { stretch, maxSine }: { readonly stretch: number; readonly maxSine: number },
  ) {
    this.#offsetSquared = stretch * travelS ** 2;
    this.firstS = Math.sqrt((travelS / maxSine) ** 2 - this.#offsetSquared);
    const lastS = Math.sqrt(Math.max(0, (travelS + signal.endS) ** 2 - this.#offsetSquared));
    this.count = Math.max(0, Math.floor((lastS - this.firstS) / stepS));
  }

  /** The delay after the arrival of step `index`. */
  delayS(index: number): number {
    const u = this.firstS + index * this.stepS;
    return Math.sqrt(u * u + this.#offsetSquared) - this.travelS;
  }

  /** Like `read` but from the nearest sample, which is twice as quick and good enough for a search. */
  readRoughly(out: Float64Array): number {
    const { values, rateHz, startS } = this.signal;
    const count = Math.min(this.count, out.length / 2);
    for (let i = 0; i < count; i++) {
      // Seen from an earlier head, the first steps come before the signal does.
      const at = 2 * Math.max(0, ((this.delayS(i) - startS) * rateHz + 0.5) | 0);
      out[2 * i] = values[at];
      out[2 * i + 1] = values[at + 1];
    }
    return count;
  }

  /** Fills `out` with the signal at each step, as far as either goes. Returns how many steps. */
  read(out: Float64Array): number {
    const { values, rateHz, startS } = this.signal;
    const count = Math.min(this.count, out.length / 2);
    for (let i = 0; i < count; i++) {
      readComplex(values, (this.delayS(i) - startS) * rateHz, out, i);
    }
    return count;
  }
}
