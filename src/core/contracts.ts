import type { ZodType } from 'zod';
import type { FieldRecord } from './record.js';
import type { Tweek } from './solution.js';
import type { Field, Position } from './station.js';

export const PLUGIN_KINDS = [
  'acquisition',
  'conditioner',
  'detector',
  'inverter',
  'locator',
  'clusterer',
] as const;
export type PluginKind = (typeof PLUGIN_KINDS)[number];

export type Awaitable<T> = T | Promise<T>;

interface PluginOf<Kind extends PluginKind, Options> {
  readonly kind: Kind;
  readonly name: string;
  /** Semantic version. Raise it whenever results change: every Analysis keeps it. */
  readonly version: string;
  readonly description?: string;
  /** The tweekscope versions it works with, as a semver range. */
  readonly requires?: string;
  /** A `z.object`. Without one the plugin takes no options. */
  readonly options?: ZodType<Options>;
}

/** Consecutive samples: one array a channel, all equally long. Full scale is ±1. */
export type Samples = readonly Float32Array[];

/** An object rather than bare samples, so that a source can say more of a block. */
export interface Block {
  readonly channels: Samples;
  /**
   * When a live source got the last of these frames, in microseconds of `process.hrtime`. Without it,
   * the time at which the block is read is taken.
   */
  readonly arrivedUs?: number;
  /** Samples were lost just before these, and why: "the sound card overflowed". */
  readonly interruption?: string;
  /**
   * The source's own stamp on the first of these frames, in microseconds after the recording's first
   * sample. One that is not where counting puts it is a break in the stream.
   */
  readonly offsetUs?: number;
  /** The measured rate from here on. */
  readonly trueRateHz?: number;
  /** In a recording of several files, the one that begins with these frames. */
  readonly file?: string;
  /** What only reading has shown, as a sentence. Such a block may be empty. */
  readonly warning?: string;
}

/** Something that a recording says of itself, and where: "its ICRD tag". */
export interface Stated<T> {
  readonly value: T;
  readonly origin: string;
}

export interface Recording {
  readonly sampleRateHz: number;
  readonly channelCount: number;
  /** Null for a source with no known end. */
  readonly frameCount: number | null;
  /** The first sample's time in microseconds since 1970, UTC; null if the source does not say. */
  readonly startUs: number | null;
  /** What the user should know, a sentence each. */
  readonly warnings?: readonly string[];
  /** The format, in words. */
  readonly format?: string;
  /** The measured rate, within 2 % of `sampleRateHz`. Times and cut-offs go by it. */
  readonly trueRateHz?: number;
  /** The samples have been through a lossy codec, so their tweeks are flagged. */
  readonly lossy?: boolean;
  /** Where `startUs` comes from, the step that it is rounded to, and which `warnings` are about it. */
  readonly startOrigin?: string;
  readonly startStepUs?: number;
  readonly startWarnings?: readonly string[];
  readonly position?: Stated<Position>;
  /** Names as in `--channels`. */
  readonly channelNames?: Stated<readonly string[]>;
  /** Other files that are read as part of this recording. */
  readonly companions?: readonly string[];
  /** Blocks of any size. Resources are held only while this is being read. */
  readonly blocks: AsyncIterable<Block> | Iterable<Block>;
}

export interface AcquisitionPlugin<Options = unknown> extends PluginOf<'acquisition', Options> {
  /** @param source What the user named: a path, say, or a device. */
  open(source: string, options: Options): Awaitable<Recording>;
}

/** The channels that a conditioner or detector is given; skipped inputs are already gone. */
export interface Stream {
  readonly sampleRateHz: number;
  readonly fields: readonly Field[];
}

/** Output sample k stands for input sample k. Output may come late, but all of it must come. */
export interface Conditioner {
  process(samples: Samples): Samples;
  /** The stream has ended: return what was held back. */
  flush(): Samples;
}

export interface ConditionerPlugin<Options = unknown> extends PluginOf<'conditioner', Options> {
  create(stream: Stream, options: Options): Conditioner;
}

export interface Trigger {
  /** The arrival in samples from the stream's first, with its fraction. */
  readonly sample: number;
  /** The channel it was timed on, as an index into `Stream.fields`; that one's delay is taken off. */
  readonly channel?: number;
}

/** A detector must report an arrival before it has been given this much more of the stream. */
export const MAX_TRIGGER_LAG_S = 1;

/** Returns triggers in rising time. */
export interface Detector {
  process(samples: Samples): readonly Trigger[];
  flush(): readonly Trigger[];
}

export interface DetectorPlugin<Options = unknown> extends PluginOf<'detector', Options> {
  create(stream: Stream, options: Options): Detector;
}

/** Errors are one standard deviation. */
export interface Inversion {
  readonly rangeKm: number;
  readonly rangeErrorKm?: number | null;
  readonly modes: readonly {
    readonly n: number;
    readonly cutoffHz: number;
    readonly cutoffErrorHz?: number | null;
  }[];
  /** Reasons for doubt, in kebab case. Any one keeps the tweek from being accepted. */
  readonly flags?: readonly string[];
}

export interface InverterPlugin<Options = unknown> extends PluginOf<'inverter', Options> {
  /** Null means "not a tweek". The record must be left as it is. */
  invert(record: FieldRecord, options: Options): Awaitable<Inversion | null>;
}

export interface Fix {
  readonly bearingDeg: number;
  readonly bearingAmbiguous: boolean;
  readonly location?: Position | null;
}

export interface LocatorPlugin<Options = unknown> extends PluginOf<'locator', Options> {
  /** Null means that no bearing can be had. `tweek` is the inverter's result, accepted or not. */
  locate(record: FieldRecord, options: Options, tweek: Tweek | null): Awaitable<Fix | null>;
}

/** A located, accepted tweek. */
export interface Stroke {
  readonly timeUs: number;
  readonly location: Position;
  readonly bearingDeg: number;
  readonly rangeKm: number;
  readonly rangeErrorKm: number | null;
}

export interface Cluster {
  /** Indices into the strokes. A stroke belongs to one cluster at most. */
  readonly members: readonly number[];
}

export interface ClustererPlugin<Options = unknown> extends PluginOf<'clusterer', Options> {
  /** @param strokes One station's, in rising time. */
  cluster(strokes: readonly Stroke[], options: Options): Awaitable<readonly Cluster[]>;
}

export interface PluginByKind {
  acquisition: AcquisitionPlugin;
  conditioner: ConditionerPlugin;
  detector: DetectorPlugin;
  inverter: InverterPlugin;
  locator: LocatorPlugin;
  clusterer: ClustererPlugin;
}
export type Plugin = PluginByKind[PluginKind];
