import { SampleWindow } from '../dsp/sample-window.js';
import { MAX_TRIGGER_LAG_S, type Samples, type Trigger } from './contracts.js';
import { type AtmosphericRecord, type Span, toWaveform } from './record.js';

/** Enough for a noise spectrum. */
export const PRE_HISTORY_S = 0.016;
/** Tweeks from 5,000 km ring for 70 ms and more. */
export const TAIL_S = 0.096;

export interface Detection {
  /** The arrival, from the stream's first sample, to the microsecond. */
  readonly offsetS: number;
  readonly record: AtmosphericRecord;
}

export interface CutterSettings {
  readonly sampleRateHz: number;
  readonly inputs: readonly number[];
  readonly delaysUs: readonly number[];
  readonly startUs: number | null;
}

/** Keeps the recent conditioned stream, and cuts a Record once its neighbours are all known. */
export class RecordCutter {
  readonly #windows: SampleWindow[];
  readonly #preFrames: number;
  readonly #tailFrames: number;
  readonly #lagFrames: number;
  #clipped: { from: number; to: number }[] = [];
  /** Recent arrivals; the first `#cutCount` already have their Record. */
  #arrivals: number[] = [];
  #cutCount = 0;
  #lastTrigger = -Infinity;
  #triggerFloor = 0;

  constructor(private readonly settings: CutterSettings) {
    const { sampleRateHz, inputs } = settings;
    this.#windows = inputs.map(() => new SampleWindow());
    this.#preFrames = Math.round(PRE_HISTORY_S * sampleRateHz);
    this.#tailFrames = Math.round(TAIL_S * sampleRateHz);
    this.#lagFrames = Math.ceil(MAX_TRIGGER_LAG_S * sampleRateHz);
  }

  get #end(): number {
    return this.#windows[0].end;
  }

  markClipped(sample: number): void {
    const last = this.#clipped.at(-1);
    if (last && sample <= last.to) last.to = sample + 1;
    else this.#clipped.push({ from: sample, to: sample + 1 });
  }

  append(samples: Samples): void {
    this.#triggerFloor = Math.max(0, this.#end - this.#lagFrames);
    this.#windows.forEach((window, c) => window.append(samples[c]));
  }

  addTriggers(triggers: readonly Trigger[]): void {
    const { delaysUs, sampleRateHz } = this.settings;
    for (const { sample, channel } of triggers) {
      if (!(sample > this.#lastTrigger && sample >= this.#triggerFloor && sample < this.#end)) {
        throw new Error(
          `its trigger at sample ${sample} is out of order, in the future or over ${MAX_TRIGGER_LAG_S} s late.`,
        );
      }
      this.#lastTrigger = sample;
      const arrival = Math.max(0, sample - (delaysUs[channel ?? -1] ?? 0) * 1e-6 * sampleRateHz);
      if (arrival > (this.#arrivals.at(-1) ?? -1) && arrival < this.#end)
        this.#arrivals.push(arrival);
    }
  }

  /** Every arrival before this sample is in what `takeReady` gives, or has given. */
  get settledSample(): number {
    return this.#end - this.#lagFrames - this.#tailFrames;
  }

  takeReady(): Detection[] {
    const settled = this.settledSample;
    const ready = this.#cutBefore(settled);
    this.#forget(settled - this.#preFrames - 1);
    return ready;
  }

  takeRest(): Detection[] {
    return this.#cutBefore(Infinity);
  }

  #cutBefore(limit: number): Detection[] {
    const ready = this.#arrivals.slice(this.#cutCount).filter((arrival) => arrival < limit);
    this.#cutCount += ready.length;
    return ready.map((arrival) => this.#cut(arrival));
  }

  #forget(before: number): void {
    for (const window of this.#windows) window.dropBefore(before);
    const kept = this.#arrivals.filter((arrival) => arrival >= before);
    this.#cutCount -= this.#arrivals.length - kept.length;
    this.#arrivals = kept;
    this.#clipped = this.#clipped.filter(({ to }) => to > before);
  }

  #cut(arrival: number): Detection {
    const { sampleRateHz, inputs, startUs } = this.settings;
    const from = Math.max(0, Math.floor(arrival) - this.#preFrames);
    const to = Math.min(this.#end, Math.floor(arrival) + this.#tailFrames);
    const offsetUs = Math.round((arrival / sampleRateHz) * 1e6);
    const within = (span: Span): Span => ({
      from: Math.max(span.from, from) - from,
      to: Math.min(span.to, to) - from,
    });
    const record: AtmosphericRecord = {
      timeUs: startUs === null ? null : startUs + offsetUs,
      sampleRateHz,
      arrivalSample: arrival - from,
      otherArrivalSamples: this.#arrivals
        .filter((other) => other !== arrival && other >= from && other < to)
        .map((other) => other - from),
      clippedSpans: this.#clipped.filter((span) => span.to > from && span.from < to).map(within),
      waveforms: this.#windows.map((window, c) => toWaveform(inputs[c], window.view(from, to))),
    };
    return { offsetS: offsetUs / 1e6, record };
  }
}
