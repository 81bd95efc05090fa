import { type Conditioner, type Samples, SampleWindow, type Stream, sum } from '../../../plugin.js';
import { HumTracker } from './hum-tracker.js';
import { findMainsHz, SEARCH_S } from './mains-search.js';
import { PeriodSampler } from './period-sampler.js';

/** The output waits this long, so the copy of the hum is learnt from both sides of it. */
const LOOKAHEAD_S = 0.6;
/** Less than this holds too few periods to learn from. */
const SHORTEST_S = 0.5;
const KEPT_S = 0.05;

interface Settings {
  readonly nominalsHz: readonly number[];
  readonly memoryS: number;
}

/** Searches for hum, cancels it while it can be followed, and searches again when it is lost. */
export class HumCanceller implements Conditioner {
  readonly #windows: SampleWindow[];
  readonly #sampler: PeriodSampler;
  readonly #rateHz: number;
  #tracker: HumTracker | null = null;
  #trackedFrom = 0;
  /** Samples before this one have been cleaned. */
  #done = 0;
  /** The cleaned samples that have not been given out. */
  readonly #ready: Float32Array[][] = [];

  constructor(
    stream: Stream,
    private readonly settings: Settings,
  ) {
    this.#rateHz = stream.sampleRateHz;
    this.#windows = stream.fields.map(() => new SampleWindow());
    this.#sampler = new PeriodSampler(stream.sampleRateHz);
  }

  process(samples: Samples): Samples {
    this.#windows.forEach((window, c) => window.append(samples[c]));
    return this.#run(false);
  }

  flush(): Samples {
    return this.#run(true);
  }

  #run(ended: boolean): Samples {
    while (this.#tracker ? this.#cancel(this.#tracker, ended) : this.#search(ended));
    for (const window of this.#windows) window.dropBefore(this.#done - KEPT_S * this.#rateHz);
    return this.#takeReady();
  }

  /** Like `#cancel`, returns whether there may be more to do with the samples at hand. */
  #search(ended: boolean): boolean {
    const { end } = this.#windows[0];
    const heldS = (end - this.#done) / this.#rateHz;
    if (heldS === 0 || (!ended && heldS < SEARCH_S + KEPT_S)) return false;
    const from = this.#done + this.#sampler.reach;
    const { nominalsHz, memoryS } = this.settings;
    const mainsHz =
      heldS < SHORTEST_S ? null : findMainsHz(this.#windows, this.#sampler, from, nominalsHz);
    if (mainsHz === null) {
      this.#release(Math.min(end, this.#done + SEARCH_S * this.#rateHz));
    } else {
      this.#tracker = new HumTracker(this.#windows, this.#sampler, { from, mainsHz, memoryS });
      this.#trackedFrom = this.#done;
    }
    return true;
  }

  #cancel(tracker: HumTracker, ended: boolean): boolean {
    const { end } = this.#windows[0];
    let cleanTo = 0;
    while (tracker.follow()) {
      cleanTo = tracker.followedTo - LOOKAHEAD_S * this.#rateHz;
      if (tracker.isAboutToChange) this.#release(cleanTo);
    }
    this.#release(cleanTo);
    if (tracker.lostAt === null) {
      if (ended) this.#release(end);
      return false;
    }
    // Always gain some ground, or a hum that cannot be followed would be searched for ever.
    const least = this.#trackedFrom + 2 * KEPT_S * this.#rateHz;
    const tooLateToSearch = ended && end - tracker.lostAt < SHORTEST_S * this.#rateHz;
    this.#release(tooLateToSearch ? end : Math.min(end, Math.max(tracker.lostAt, least)));
    this.#tracker = null;
    return true;
  }

  #release(upTo: number): void {
    const to = Math.floor(upTo);
    if (to <= this.#done) return;
    const channels = this.#windows.map((window) => window.view(this.#done, to).slice());
    this.#tracker?.subtract(channels, this.#done);
    this.#ready.push(channels);
    this.#done = to;
  }

  #takeReady(): Samples {
    const ready = this.#ready.splice(0);
    if (ready.length === 1) return ready[0];
    return this.#windows.map((_, c) => {
      const joined = new Float32Array(sum(ready.map((channels) => channels[c].length)));
      let at = 0;
      for (const channels of ready) {
        joined.set(channels[c], at);
        at += channels[c].length;
      }
      return joined;
    });
  }
}
