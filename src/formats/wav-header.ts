import type { FileHandle } from 'node:fs/promises';
import { TweekscopeError } from '../core/errors.js';
import { BYTES_PER_SAMPLE, type Encoding } from './pcm.js';

const TAG_EXTENSIBLE = 0xfffe;
/** By format tag, then by bytes a sample. */
const ENCODINGS: Readonly<Partial<Record<number, Partial<Record<number, Encoding>>>>> = {
  1: { 1: 'u8', 2: 's16', 3: 's24', 4: 's32' },
  3: { 4: 'f32', 8: 'f64' },
};
const MAX_CHUNKS = 1000;
const MAX_METADATA_BYTES = 1 << 16;
const WRAP_BYTES = 2 ** 32;

interface WavFormat {
  readonly encoding: Encoding;
  readonly channelCount: number;
  readonly sampleRateHz: number;
}

export interface WavHeader extends WavFormat {
  readonly dataOffset: number;
  readonly frameCount: number;
  /** The texts of the `LIST`/`INFO` chunk, by id. */
  readonly info: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

function refuse(path: string, problem: string): TweekscopeError {
  return new TweekscopeError('BAD_RECORDING', `${path} ${problem}.`);
}

async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

function parseFormat(path: string, body: Buffer): WavFormat {
  const damaged = refuse(path, 'has a damaged format chunk; export the recording again');
  if (body.length < 16) throw damaged;
  const extensible = body.readUInt16LE(0) === TAG_EXTENSIBLE;
  if (extensible && body.length < 26) throw damaged;
  const tag = body.readUInt16LE(extensible ? 24 : 0);
  const widths = ENCODINGS[tag];
  if (!widths) {
    throw refuse(path, `is compressed (WAV format ${tag}); convert it to PCM or float samples`);
  }
  const channelCount = body.readUInt16LE(2);
  // The container's width, not the bit count: 24 bits may sit in four bytes.
  const encoding = widths[body.readUInt16LE(12) / channelCount];
  if (!encoding) throw damaged;
  return { encoding, channelCount, sampleRateHz: body.readUInt32LE(4) };
}

function parseInfo(body: Buffer, info: Map<string, string>): void {
  if (body.toString('latin1', 0, 4) !== 'INFO') return;
  for (let at = 4; at + 8 <= body.length;) {
    const size = body.readUInt32LE(at + 4);
    const text = body.toString('latin1', at + 8, Math.min(body.length, at + 8 + size));
    info.set(body.toString('latin1', at, at + 4), text.split('\0')[0].trim());
    at += 8 + size + (size % 2);
  }
}

/** Whether a chunk that ends at `end` is followed by another, or by the end of the file. */
async function endsCleanly(file: FileHandle, end: number, fileBytes: number): Promise<boolean> {
  if (end > fileBytes) return false;
  if (fileBytes - end < 8) return true;
  // Writers disagree on the pad byte after an odd size, so look on both sides of it.
  const next = await readAt(file, end, 9);
  const startsChunk = (at: number): boolean =>
    next.length >= at + 8 &&
    /^(?:[\w ]{4}|ID3[^])$/.test(next.toString('latin1', at, at + 4)) &&
    (next.toString('latin1', at, at + 3) === 'ID3' || end + next.readUInt32LE(at + 4) <= fileBytes);
  return startsChunk(0) || startsChunk(1) || next.toString('latin1', 0, 3) === 'TAG';
}

/** The data chunk's true size: its field wraps past 4 GiB, and a recorder that dies leaves it wrong. */
async function dataSize(
  file: FileHandle,
  at: number,
  stated: number,
  fileBytes: number,
): Promise<number> {
  const wraps = Math.max(0, Math.floor((fileBytes - at - stated) / WRAP_BYTES));
  const size = stated + wraps * WRAP_BYTES;
  return (await endsCleanly(file, at + size, fileBytes)) ? size : fileBytes - at;
}

export async function readWavHeader(
  path: string,
  file: FileHandle,
  fileBytes: number,
): Promise<WavHeader> {
  if (fileBytes === 0) throw refuse(path, 'is empty; check that the recording was copied whole');
  const riff = (await readAt(file, 0, 12)).toString('latin1');
  if (!/^RIFF[^]{4}WAVE$/.test(riff)) {
    throw refuse(path, 'is not a RIFF WAV recording; convert it to one, with sox or ffmpeg say');
  }
  let format: WavFormat | undefined;
  let data: { offset: number; bytes: number } | undefined;
  const info = new Map<string, string>();
  const warnings: string[] = [];

  for (let at = 12, count = 0; at + 8 <= fileBytes && count < MAX_CHUNKS; count++) {
    const head = await readAt(file, at, 8);
    const id = head.toString('latin1', 0, 4);
    let size = head.readUInt32LE(4);
    at += 8;
    if (id === 'data' && !data) {
      const stated = size;
      size = await dataSize(file, at, stated, fileBytes);
      data = { offset: at, bytes: size };
      if (size % WRAP_BYTES !== stated) {
        warnings.push(
          `${path} states ${stated} bytes of samples but holds ${size}; all were read.`,
        );
      }
    } else if (id === 'fmt ') {
      format ??= parseFormat(path, await readAt(file, at, Math.min(size, 40)));
    } else if (id === 'LIST') {
      parseInfo(await readAt(file, at, Math.min(size, MAX_METADATA_BYTES)), info);
    }
    at += size + (size % 2);
  }
  if (!format || !data) {
    throw refuse(path, 'ends before its samples begin; check that it was copied whole');
  }
  const frameCount = Math.floor(
    data.bytes / (BYTES_PER_SAMPLE[format.encoding] * format.channelCount),
  );
  return { ...format, dataOffset: data.offset, frameCount, info, warnings };
}
