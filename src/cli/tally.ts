import type { AtmosphericEvent } from '../core/event.js';
import { plural } from './messages.js';

const BIN_KM = 0.01;

/** Running totals for the summary, in memory that does not grow with the recording. */
export class Tally {
  files = 0;
  durationS = 0;
  failures = 0;
  #atmospherics = 0;
  #accepted = 0;
  #doubtful = 0;
  readonly #heightCounts = new Map<number, number>();

  add({ tweek, failure }: AtmosphericEvent): void {
    this.#atmospherics++;
    if (failure) this.failures++;
    if (!tweek) return;
    if (tweek.accepted) this.#accepted++;
    else this.#doubtful++;
    if (tweek.accepted && tweek.modes[0].n === 1) {
      const bin = Math.round(tweek.modes[0].heightKm / BIN_KM);
      this.#heightCounts.set(bin, (this.#heightCounts.get(bin) ?? 0) + 1);
    }
  }

  #medianHeightKm(): number | undefined {
    const bins = [...this.#heightCounts].sort(([a], [b]) => a - b);
    const half = bins.reduce((total, [, count]) => total + count, 0) / 2;
    let below = 0;
    for (const [i, [bin, count]] of bins.entries()) {
      below += count;
      if (below >= half) return (below > half ? bin : (bin + bins[i + 1][0]) / 2) * BIN_KM;
    }
    return undefined;
  }

  summary(): string {
    const heightKm = this.#medianHeightKm();
    return [
      `${plural(this.files, 'file')}, ${this.durationS.toFixed(1)} s: `,
      `${plural(this.#atmospherics, 'atmospheric')}, ${plural(this.#accepted, 'tweek')} accepted, `,
      `${this.#doubtful} doubtful`,
      this.failures > 0 ? `, ${this.failures} failed` : '',
      heightKm === undefined ? '.' : `. Median h1: ${heightKm.toFixed(2)} km.`,
    ].join('');
  }
}
