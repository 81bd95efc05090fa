import type { Samples } from '../contracts.js';
import { type FrontEnd, RunningFrontEnd, wiringOf } from '../front-end.js';
import type { AtmosphericRecord } from '../record.js';
import type { Station } from '../station.js';
import { type Arrival, type ClockSettings, SampleClock, type Segment } from './sample-clock.js';
import type { Timebase } from './timebase.js';

/** One instant, in UTC and as a position in the stream. */
export interface Mark {
  readonly timeUs: number;
  readonly streamUs: number;
}

export interface LiveBlock extends Omit<Arrival, 'fromUs' | 'toUs'> {
  /** Its first frame, counted from the stream's first. */
  readonly frame: number;
  readonly channels: Samples;
}

/** How times are had: by a count that follows the system clock, or by one from a given start. */
export interface Timing {
  readonly clock: 'system' | 'given';
  readonly trueRateHz: number;
}

/** Is told of unbroken spans of listening, in rising time. All else comes between `begin` and `end`. */
export interface Sink {
  begin(mark: Mark, timing: Timing): void;
  record(mark: Mark, record: AtmosphericRecord): void;
  /** Every Record before the mark has been given. */
  progress(mark: Mark, timing: Timing): void;
  audio?(mark: Mark, channels: Samples, timing: Timing): void;
  end(mark: Mark, reason: string): void;
}

export interface RecorderSettings extends ClockSettings {
  readonly name: string;
  readonly channelCount: number;
  readonly station: Station;
  readonly frontEnd: FrontEnd;
  /** For a stream that is taken up midway: its first frame, and the position before which all is done. */
  readonly resume?: { readonly frame: number; readonly doneUs: number };
}

export const frameToUs = (frame: number, sampleRateHz: number): number =>
  (frame / sampleRateHz) * 1e6;

export function trueRateHz(sampleRateHz: number, { period }: Timebase): number {
  return Math.round((100 * sampleRateHz) / period) / 100;
}

/** Turns a live stream into timed Records. What has no certain time is dropped, and is no coverage. */
export class Recorder {
  readonly clock: SampleClock;
  /** Nothing before this position is still held here. */
  doneUs = 0;
  triggerCount = 0;
  /** The triggers that the sink was given. */
  recordCount = 0;
  readonly #frontEnd: RunningFrontEnd;
  readonly #originUs: number;
  /** Their times are still positions in the stream. */
  readonly #records: AtmosphericRecord[] = [];
  readonly #audio: Pick<LiveBlock, 'frame' | 'channels'>[] = [];
  #isListening = false;

  constructor(
    private readonly settings: RecorderSettings,
    private readonly sink: Sink,
  ) {
    const { name, sampleRateHz, channelCount, station, frontEnd, resume } = settings;
    this.#originUs = Math.round(frameToUs(resume?.frame ?? 0, sampleRateHz));
    const shape = { sampleRateHz, channelCount, startUs: this.#originUs };
    this.#frontEnd = new RunningFrontEnd(
      frontEnd,
      wiringOf(shape, { name, channels: station.channels }),
    );
    this.clock = new SampleClock(settings);
  }

  push({ frame, channels, ...arrival }: LiveBlock): void {
    const { sampleRateHz } = this.settings;
    const fromUs = frameToUs(frame, sampleRateHz);
    const toUs = frameToUs(frame + channels[0].length, sampleRateHz);
    this.clock.note({ ...arrival, fromUs, toUs });
    if (this.sink.audio) this.#audio.push({ frame, channels });
    for (const { record } of this.#frontEnd.push(channels)) this.#hold(record);
    const settledUs = this.#originUs + frameToUs(this.#frontEnd.settledSample, sampleRateHz);
    this.#release(Math.min(settledUs, this.clock.certainUs));
  }

  finish(reason: string): void {
    for (const { record } of this.#frontEnd.flush()) this.#hold(record);
    try {
      this.clock.finish(reason);
    } finally {
      this.#release(Infinity);
    }
  }

  #hold(record: AtmosphericRecord): void {
    this.#records.push(record);
    this.triggerCount++;
  }

  #release(limitUs: number): void {
    const { segments } = this.clock;
    while (segments.length > 0) {
      const [segment] = segments;
      const { end, timebase } = segment;
      this.#give(segment, Math.min(limitUs, end?.atUs ?? Infinity));
      if (!end || end.atUs > limitUs) break;
      if (this.#isListening) this.sink.end(markAt(timebase, end.atUs), end.reason);
      this.#isListening = false;
      segments.shift();
    }
    this.#takeRecords(limitUs);
    this.#takeAudio(limitUs);
    this.doneUs = Math.max(this.doneUs, limitUs);
  }

  #give({ fromUs: segmentUs, timebase }: Segment, untilUs: number): void {
    const { sink, settings } = this;
    const fromUs = Math.max(segmentUs, settings.resume?.doneUs ?? 0, this.doneUs);
    if (untilUs <= fromUs) return;
    const rateHz = trueRateHz(settings.sampleRateHz, timebase);
    const clock = timebase.isGiven ? 'given' : 'system';
    const timing = { clock, trueRateHz: rateHz } as const;
    if (!this.#isListening) sink.begin(markAt(timebase, fromUs), timing);
    this.#isListening = true;

    this.#takeRecords(fromUs);
    for (const record of this.#takeRecords(untilUs)) {
      const mark = markAt(timebase, record.timeUs!);
      sink.record(mark, { ...record, timeUs: mark.timeUs, sampleRateHz: rateHz });
      this.recordCount++;
    }
    this.#takeAudio(fromUs);
    for (const { frame, channels } of this.#takeAudio(untilUs)) {
      sink.audio?.(markAt(timebase, frameToUs(frame, settings.sampleRateHz)), channels, timing);
    }
    sink.progress(markAt(timebase, untilUs), timing);
    timebase.forgetBefore(untilUs);
  }

  #takeRecords(beforeUs: number): AtmosphericRecord[] {
    const later = this.#records.findIndex(({ timeUs }) => timeUs! >= beforeUs);
    return this.#records.splice(0, later < 0 ? Infinity : later);
  }

  #takeAudio(beforeUs: number): Pick<LiveBlock, 'frame' | 'channels'>[] {
    const before = Math.round((beforeUs / 1e6) * this.settings.sampleRateHz);
    const taken = [];
    while (this.#audio.length > 0 && this.#audio[0].frame < before) {
      const { frame, channels } = this.#audio.shift()!;
      const count = Math.min(channels[0].length, before - frame);
      taken.push({ frame, channels: channels.map((each) => each.subarray(0, count)) });
      if (count === channels[0].length) continue;
      this.#audio.unshift({ frame: before, channels: channels.map((c) => c.subarray(count)) });
    }
    return taken;
  }
}

function markAt(timebase: Timebase, streamUs: number): Mark {
  return { timeUs: timebase.timeUsAt(streamUs), streamUs: Math.round(streamUs) };
}
