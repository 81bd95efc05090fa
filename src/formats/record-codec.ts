import { gunzipSync, gzipSync } from 'node:zlib';
import { z } from 'zod';
import { messageOf, TweekscopeError } from '../core/errors.js';
import { MAX_SAMPLE_RATE_HZ, MAX_USED_CHANNELS, MIN_SAMPLE_RATE_HZ } from '../core/front-end.js';
import type { AtmosphericRecord } from '../core/record.js';
import { joinZigzag } from '../dsp/simd/counts.js';

/*
 * One Record, without loss: "TWKR", a version byte, then one gzip member, whose CRC checks the rest.
 * Inside are a little-endian uint32 length, that much JSON (all but the samples), and each
 * waveform's samples: zigzag-coded, all low bytes and then all high bytes. The high bytes of a
 * decaying tail are nearly all zero, which is what deflate feeds on.
 */
const MAGIC = 'TWKR';
const VERSION = 1;
const PREFIX_BYTES = MAGIC.length + 1;
/** Several times the largest Record that the front end can cut. */
const MAX_UNPACKED_BYTES = 16 << 20;
const MAX_CHUNK_BYTES = 1 << 17;

const index = z.int().nonnegative();
const headerSchema = z
  .object({
    timeUs: z.int().nullable(),
    // A card's true rate may lie just outside the nominal ones.
    sampleRateHz: z
      .number()
      .min(0.98 * MIN_SAMPLE_RATE_HZ)
      .max(1.02 * MAX_SAMPLE_RATE_HZ),
    arrivalSample: z.number().nonnegative(),
    otherArrivalSamples: z.array(z.number().nonnegative()),
    clippedSpans: z.array(z.object({ from: index, to: index })),
    lossy: z.boolean().optional(),
    frames: z.int().positive(),
    waveforms: z
      .array(z.object({ input: index, exponent: z.int().min(-1000).max(1000) }))
      .min(1)
      .max(MAX_USED_CHANNELS),
  })
  .refine(({ arrivalSample, frames }) => arrivalSample < frames, 'the arrival is past the end');

function packCounts(counts: Int16Array): Uint8Array {
  const bytes = new Uint8Array(2 * counts.length);
  for (let i = 0; i < counts.length; i++) {
    const zigzag = (counts[i] << 1) ^ (counts[i] >> 15);
    bytes[i] = zigzag;
    bytes[counts.length + i] = zigzag >> 8;
  }
  return bytes;
}

/** `bytes` behind their length as a little-endian uint32. */
export function framed(bytes: Uint8Array): Uint8Array[] {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return [length, bytes];
}

/** Checks the magic and version byte that each of our formats starts with, and returns the rest. */
export function afterPrefix(bytes: Uint8Array, magic: string, version: number): Buffer {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (buffer.length < PREFIX_BYTES || buffer.toString('latin1', 0, magic.length) !== magic) {
    throw new Error(`it does not start with ${magic}`);
  }
  if (buffer[magic.length] === version) return buffer.subarray(PREFIX_BYTES);
  throw new TweekscopeError(
    'NEWER_FORMAT',
    `These records are in format ${buffer[magic.length]} but this release reads ${version}; update tweekscope.`,
  );
}

/** Runs a decoder, and words whatever it trips on as damage to `what`. */
export function decoding<T>(
  what: string,
  decode: () => T,
  remedy = 'ingest its recording again',
): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof TweekscopeError) throw error;
    const issue = error instanceof z.ZodError ? error.issues[0] : null;
    const cause = issue ? `${issue.path.join('.')} ${issue.message}`.trim() : messageOf(error);
    const message = `${what} is damaged (${cause}); ${remedy}.`;
    throw new TweekscopeError('DAMAGED_DATA', message, { cause: error });
  }
}

export function encodeRecord({ waveforms, ...timing }: AtmosphericRecord): Uint8Array {
  const header = {
    ...timing,
    frames: waveforms[0].counts.length,
    waveforms: waveforms.map(({ input, exponent }) => ({ input, exponent })),
  };
  const body = Buffer.concat([
    ...framed(Buffer.from(JSON.stringify(header))),
    ...waveforms.map(({ counts }) => packCounts(counts)),
  ]);
  return Buffer.concat([Buffer.from(MAGIC), Buffer.of(VERSION), gzipSync(body)]);
}

function unpack(bytes: Uint8Array): { header: z.infer<typeof headerSchema>; samples: Buffer } {
  return decoding('A record', () => {
    const packed = afterPrefix(bytes, MAGIC, VERSION);
    // A gzip member ends with its length, and room for all of it at once saves joining pieces.
    const statedBytes = packed.length < 4 ? 0 : packed.readUInt32LE(packed.length - 4);
    const chunkSize = Math.min(statedBytes, MAX_CHUNK_BYTES) + 64;
    const body = gunzipSync(packed, { maxOutputLength: MAX_UNPACKED_BYTES, chunkSize });
    const samplesAt = 4 + body.readUInt32LE(0);
    const header = headerSchema.parse(JSON.parse(body.toString('utf8', 4, samplesAt)));
    if (body.length !== samplesAt + 2 * header.frames * header.waveforms.length) {
      throw new Error('its samples do not match its header');
    }
    return { header, samples: body.subarray(samplesAt) };
  });
}

export function decodeRecord(bytes: Uint8Array): AtmosphericRecord {
  const { header, samples } = unpack(bytes);
  const { frames, waveforms, ...timing } = header;
  return {
    ...timing,
    waveforms: waveforms.map(({ input, exponent }, c) => ({
      input,
      exponent,
      counts: joinZigzag(samples.subarray(2 * frames * c), frames),
    })),
  };
}

export interface RecordOutline {
  readonly timeUs: number | null;
  readonly clipped: boolean;
  /** How much time its samples span. */
  readonly lengthUs: number;
  readonly inputs: readonly number[];
}

/** Checks all that `decodeRecord` checks, but does not build the waveforms. */
export function inspectRecord(bytes: Uint8Array): RecordOutline {
  const { timeUs, clippedSpans, frames, sampleRateHz, waveforms } = unpack(bytes).header;
  return {
    timeUs,
    clipped: clippedSpans.length > 0,
    lengthUs: (frames / sampleRateHz) * 1e6,
    inputs: waveforms.map(({ input }) => input),
  };
}
