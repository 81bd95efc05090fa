import {
  argMax,
  BandPassBank,
  chunkPowers,
  type Detector,
  firstAbove,
  meanSquare,
  median,
  type Samples,
  SampleWindow,
  type Stream,
  sum,
  type Trigger,
  weighedPowers,
} from '../../../plugin.js';
import { OnsetTimer } from './onset.js';

/** Above what is left of the hum and below the transmitters. */
const BAND = { lowHz: 1500, lowOrder: 2, highHz: 12_000, highOrder: 6 };
/** The noise is measured afresh for each frame, as the median power of its chunks. */
const FRAME_S = 0.25;
const CHUNK_S = 0.002;
/** Only the largest swing within this time counts, which passes over the sky waves. */
const SOLE_S = 0.002;
/** A head has this many times the power of what precedes it. A tail, however loud, has not. */
const JUMP = 12;
const BEFORE_S = { from: 0.005, to: 0.001 };
/** Soon after another head that mean is high, so it is enough to outdo the latest swings. */
const JUST_BEFORE_S = 0.0025;
const SWING_JUMP = 3.5;
const MARGIN_S = 0.02;
/** ez times the arrival unless it is this much weaker in power, against noise, than a loop. */
const EZ_HANDICAP = 10;

interface Settings {
  readonly snrDb: number;
  readonly fixedLevel?: number;
}

export class ThresholdDetector implements Detector {
  readonly #rateHz: number;
  /** The stream's channels that are watched, and for each its raw and filtered samples. */
  readonly #watched: { channel: number; raw: SampleWindow; band: SampleWindow }[];
  readonly #filter: BandPassBank;
  readonly #snr: Float32Array;
  readonly #ez: number;
  readonly #timer: OnsetTimer;
  #scanned = 0;
  #lastArrival = -1;

  constructor(
    { sampleRateHz, fields }: Stream,
    private readonly settings: Settings,
  ) {
    this.#rateHz = sampleRateHz;
    this.#timer = new OnsetTimer(sampleRateHz);
    this.#ez = fields.indexOf(fields.includes('ez') ? 'ez' : 'e');
    const ezAlone = settings.fixedLevel !== undefined && this.#ez >= 0;
    this.#watched = (ezAlone ? [this.#ez] : [...fields.keys()]).map((channel) => ({
      channel,
      raw: new SampleWindow(),
      band: new SampleWindow(),
    }));
    this.#filter = new BandPassBank(sampleRateHz, BAND, this.#watched.length);
    this.#snr = new Float32Array(this.#samples(FRAME_S) + 2 * this.#samples(MARGIN_S));
  }

  #samples(seconds: number): number {
    return Math.round(seconds * this.#rateHz);
  }

  process(samples: Samples): Trigger[] {
    const watched = this.#watched.map(({ channel }) => samples[channel]);
    watched.forEach((each, w) => this.#watched[w].raw.append(each));
    this.#filter.process(watched, (w, passed) => this.#watched[w].band.append(passed));
    const triggers: Trigger[] = [];
    const frame = this.#samples(FRAME_S);
    while (this.#scanned + frame + this.#samples(MARGIN_S) <= this.#watched[0].raw.end) {
      triggers.push(...this.#scan(this.#scanned + frame));
    }
    return triggers;
  }

  flush(): Trigger[] {
    const { end } = this.#watched[0].raw;
    return end > this.#scanned ? this.#scan(end) : [];
  }

  /** The inverse of each channel's noise power in the frame that ends at `to`. */
  #noiseWeights(to: number): number[] {
    const chunk = this.#samples(CHUNK_S);
    const powers = this.#watched.map(({ band }) => {
      return chunkPowers(band.view(Math.max(band.start, to - this.#samples(FRAME_S)), to), chunk);
    });
    // Without any noise, rounding error must not count as a signal.
    const floor = 1e-10 * Math.max(...powers.map((each) => each[argMax(each)])) + 1e-30;
    return powers.map((channel) => 1 / Math.max(median(channel), floor));
  }

  #scan(to: number): Trigger[] {
    const weights = this.#noiseWeights(to);
    const { start, end } = this.#watched[0].band;
    const origin = Math.max(start, this.#scanned - this.#samples(MARGIN_S));
    const last = Math.min(end, to + this.#samples(MARGIN_S));
    const snr = weighedPowers(
      this.#watched.map(({ band }) => band.view(origin, last)),
      weights.map((weight) => weight / weights.length),
      this.#snr.subarray(0, last - origin),
    );

    const triggers: Trigger[] = [];
    const least = this.settings.fixedLevel === undefined ? 10 ** (this.settings.snrDb / 10) : JUMP;
    const sole = this.#samples(SOLE_S);
    for (
      let i = this.#scanned - origin;
      (i = firstAbove(snr, i, to - origin, least)) < to - origin;
      i++
    ) {
      const ahead = argMax(snr, i, i + sole + 1);
      if (ahead === i && this.#isHead(snr, i)) triggers.push(...this.#trigger(origin + i, weights));
      i = ahead === i ? i + sole : ahead - 1;
    }
    this.#scanned = to;
    for (const { raw, band } of this.#watched) {
      raw.dropBefore(to - this.#samples(MARGIN_S));
      band.dropBefore(to - this.#samples(FRAME_S));
    }
    return triggers;
  }

  #isHead(snr: Float32Array, peak: number): boolean {
    const to = peak - this.#samples(BEFORE_S.to);
    if (to <= 0 || argMax(snr, peak - this.#samples(SOLE_S), peak + 1) !== peak) return false;
    const before = snr.subarray(Math.max(0, peak - this.#samples(BEFORE_S.from)), to);
    const lastSwing = argMax(snr, peak - this.#samples(JUST_BEFORE_S), to);
    return snr[peak] > Math.min((JUMP * sum(before)) / before.length, SWING_JUMP * snr[lastSwing]);
  }

  #trigger(peak: number, weights: readonly number[]): Trigger[] {
    const reach = this.#samples(BEFORE_S.to / 2);
    const around = (window: SampleWindow): Float32Array =>
      window.view(peak - reach, Math.min(window.end, peak + reach));
    const { fixedLevel } = this.settings;
    if (fixedLevel !== undefined) {
      const reaches = (value: number): boolean => Math.abs(value) >= fixedLevel;
      if (!this.#watched.some(({ raw }) => around(raw).some(reaches))) return [];
    }
    const merits = this.#watched.map(
      ({ channel, band }, w) =>
        meanSquare(around(band)) * weights[w] * (channel === this.#ez ? EZ_HANDICAP : 1),
    );
    const { channel, raw } = this.#watched[argMax(merits)];
    const sample = Math.min(this.#timer.arrival(raw, peak), raw.end - 1);
    if (sample <= this.#lastArrival || sample < 0) return [];
    this.#lastArrival = sample;
    return [{ sample, channel }];
  }
}
