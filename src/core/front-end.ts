import { Conditioning } from './conditioning.js';
import type { Awaitable, Recording, Samples } from './contracts.js';
import { TweekscopeError } from './errors.js';
import type { Detection } from './record-cutter.js';
import type { Stage } from './registry.js';
import type { Channel, Field } from './station.js';
import { firstFew, type Heard, Timeline } from './timeline.js';
import { Triggering, type Wiring } from './triggering.js';

export type { Detection };

export const MIN_SAMPLE_RATE_HZ = 8000;
export const MAX_SAMPLE_RATE_HZ = 384_000;
export const MAX_USED_CHANNELS = 32;

export interface FrontEnd {
  readonly conditioner: Stage<'conditioner'>;
  readonly detector: Stage<'detector'>;
}

export interface DetectSettings {
  /** What to call the recording in messages. */
  readonly name: string;
  /** One for each channel of the recording. */
  readonly channels: readonly Channel[];
  /** Overrides the recording's own start. */
  readonly startUs?: number | null;
  readonly onProgress?: (framesRead: number) => void;
  /** Told of breaks in the stream, and of what its blocks warn of. */
  readonly onWarning?: (sentence: string) => void;
}

type Shape = Pick<Recording, 'sampleRateHz' | 'channelCount' | 'startUs'>;

function checkRecording(recording: Shape, { name, channels }: DetectSettings): void {
  const { sampleRateHz, channelCount } = recording;
  if (!(sampleRateHz >= MIN_SAMPLE_RATE_HZ && sampleRateHz <= MAX_SAMPLE_RATE_HZ)) {
    throw new TweekscopeError(
      'BAD_RATE',
      `${name} is sampled at ${sampleRateHz} Hz; tweeks need a rate from ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ} Hz, so record or resample within that.`,
    );
  }
  if (channels.length !== channelCount) {
    const has = `${channelCount} channel${channelCount === 1 ? '' : 's'}`;
    const names = channels.map(({ field }) => field).join(',');
    throw new TweekscopeError(
      'BAD_CHANNELS',
      `${name} has ${has} but the channel list names ${channels.length} (${names}); name one per channel, with x to skip one.`,
    );
  }
  if (channels.filter(({ field }) => field !== 'x').length > MAX_USED_CHANNELS) {
    throw new TweekscopeError(
      'BAD_CHANNELS',
      `${name} has ${channelCount} channels but at most ${MAX_USED_CHANNELS} can be analysed; skip the rest with x in the channel list.`,
    );
  }
}

/** A front end at work on one stream, perhaps on other threads and so some blocks behind. */
export interface Listener {
  /** Every arrival before this sample has been given out. */
  readonly settledSample: number;
  push(channels: Samples): Awaitable<Iterable<Detection>>;
  /** The stream has ended. */
  flush(): Awaitable<Iterable<Detection>>;
}

export type StartListener = (stages: FrontEnd, wiring: Wiring) => Listener;

export function wiringOf(recording: Shape, settings: DetectSettings): Wiring {
  checkRecording(recording, settings);
  const inputs = settings.channels.flatMap(({ field }, input) => (field === 'x' ? [] : [input]));
  const used = inputs.map((input) => settings.channels[input]);
  return {
    sampleRateHz: recording.sampleRateHz,
    fields: used.map(({ field }) => field as Field),
    inputs,
    delaysUs: used.map(({ delayUs }) => delayUs),
    startUs: settings.startUs ?? recording.startUs,
  };
}

/** Both halves of the front end on this thread. */
export class RunningFrontEnd implements Listener {
  readonly #conditioning: Conditioning;
  readonly #triggering: Triggering;

  constructor({ conditioner, detector }: FrontEnd, wiring: Wiring) {
    this.#conditioning = new Conditioning(conditioner, wiring);
    this.#triggering = new Triggering(detector, wiring);
  }

  get settledSample(): number {
    return this.#triggering.settledSample;
  }

  *push(channels: Samples): Generator<Detection> {
    for (const piece of this.#conditioning.push(channels)) yield* this.#triggering.push(piece);
  }

  *flush(): Generator<Detection> {
    for (const piece of this.#conditioning.flush()) yield* this.#triggering.push(piece);
    yield* this.#triggering.flush();
  }
}

/** Ends early if the source fails, so that what it gave until then can still be used. */
export async function* untilFailure<Item>(
  source: AsyncIterable<Item> | Iterable<Item>,
  failures: unknown[],
): AsyncGenerator<Item> {
  try {
    yield* source;
  } catch (error) {
    failures.push(error);
  }
}

/** As `detect`, but it also says where each unbroken stretch of each file ends. */
export async function* listen(
  recording: Recording,
  frontEnd: FrontEnd,
  settings: DetectSettings,
  start: StartListener = (stages, wiring) => new RunningFrontEnd(stages, wiring),
): AsyncGenerator<Heard> {
  const wiring = wiringOf(recording, settings);
  let running = start(frontEnd, wiring);
  const timeline = new Timeline(recording, settings.name, settings.startUs ?? recording.startUs);
  const warnOfBreak = firstFew(settings.onWarning);
  const failures: unknown[] = [];
  let framesRead = 0;
  for await (const block of untilFailure(recording.blocks, failures)) {
    if (block.warning) settings.onWarning?.(block.warning);
    if (block.channels[0].length === 0) continue;
    const broken = timeline.breakBefore(block);
    if (broken) {
      warnOfBreak(broken);
      yield* timeline.finish(await running.flush());
      running = start(frontEnd, wiring);
    }
    timeline.add(block);
    yield* timeline.place(await running.push(block.channels));
    yield* timeline.settle(running.settledSample);
    framesRead += block.channels[0].length;
    settings.onProgress?.(framesRead);
  }
  yield* timeline.finish(await running.flush());
  if (failures.length > 0) throw failures[0];
}

/** Turns a recording into Records, in time order and in bounded memory. None spans a break. */
export async function* detect(
  recording: Recording,
  frontEnd: FrontEnd,
  settings: DetectSettings,
): AsyncGenerator<Detection> {
  for await (const { detection } of listen(recording, frontEnd, settings)) {
    if (detection) yield detection;
  }
}
