import { MAX_TRIGGER_LAG_S, type Recording, type Samples, type Stream } from './contracts.js';
import { messageOf, TweekscopeError } from './errors.js';
import { Intake } from './intake.js';
import { type Detection, RecordCutter } from './record-cutter.js';
import { describePlugin, type Stage } from './registry.js';
import type { Channel, Field } from './station.js';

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
}

function checkRecording(recording: Recording, { name, channels }: DetectSettings): void {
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

function blamed<T>(stage: FrontEnd[keyof FrontEnd], run: () => T): T {
  try {
    return run();
  } catch (error) {
    const message = `${describePlugin(stage.plugin)} failed: ${messageOf(error)}`;
    throw new TweekscopeError('PLUGIN_FAILED', message, { cause: error });
  }
}

/**
 * Turns a recording into Records, in time order and in bounded memory. Plugins always get blocks of
 * one size, so how the source cut its stream cannot change a result.
 */
export async function* detect(
  recording: Recording,
  frontEnd: FrontEnd,
  settings: DetectSettings,
): AsyncGenerator<Detection> {
  checkRecording(recording, settings);
  const { sampleRateHz } = recording;
  const inputs = settings.channels.flatMap(({ field }, input) => (field === 'x' ? [] : [input]));
  const used = inputs.map((input) => settings.channels[input]);
  const stream: Stream = { sampleRateHz, fields: used.map(({ field }) => field as Field) };

  const { conditioner: conditioning, detector: detecting } = frontEnd;
  const conditioner = blamed(conditioning, () =>
    conditioning.plugin.create(stream, conditioning.options),
  );
  const detector = blamed(detecting, () => detecting.plugin.create(stream, detecting.options));
  const cutter = new RecordCutter({
    sampleRateHz,
    inputs,
    delaysUs: used.map(({ delayUs }) => delayUs),
    startUs: settings.startUs ?? recording.startUs,
  });
  const intake = new Intake(inputs, (sample) => cutter.markClipped(sample));
  const stepFrames = Math.floor((MAX_TRIGGER_LAG_S * sampleRateHz) / 4);

  // A conditioner may release seconds at once; short steps keep the detector's lag measurable.
  function* pass(condition: () => Samples): Generator<Detection> {
    const conditioned = blamed(conditioning, () => cutter.checked(condition()));
    for (let from = 0; from < conditioned[0].length; from += stepFrames) {
      const step = conditioned.map((channel) => channel.subarray(from, from + stepFrames));
      cutter.append(step);
      blamed(detecting, () => cutter.addTriggers(detector.process(step)));
      yield* cutter.takeReady();
    }
  }

  let framesRead = 0;
  for await (const { channels } of recording.blocks) {
    for (const block of intake.push(channels)) yield* pass(() => conditioner.process(block));
    framesRead += channels[0].length;
    settings.onProgress?.(framesRead);
  }
  for (const block of intake.flush()) yield* pass(() => conditioner.process(block));
  yield* pass(() => conditioner.flush());
  blamed(detecting, () => cutter.addTriggers(detector.flush()));
  yield* cutter.takeRest();
}
