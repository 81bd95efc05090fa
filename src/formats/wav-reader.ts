import { type FileHandle, open, stat } from 'node:fs/promises';
import type { Block, Recording } from '../core/contracts.js';
import { TweekscopeError } from '../core/errors.js';
import { unreadable } from './file-errors.js';
import { BYTES_PER_SAMPLE, decodePcm } from './pcm.js';
import { readWavHeader, type WavHeader } from './wav-header.js';

const READ_BYTES = 1 << 18;

async function openFile(path: string): Promise<FileHandle> {
  return open(path).catch((error: unknown) => {
    throw unreadable(path, error);
  });
}

async function* readBlocks(path: string, header: WavHeader): AsyncGenerator<Block> {
  const { encoding, channelCount, dataOffset, frameCount } = header;
  const frameBytes = BYTES_PER_SAMPLE[encoding] * channelCount;
  const buffer = Buffer.alloc(Math.ceil(READ_BYTES / frameBytes) * frameBytes);
  const file = await openFile(path);
  try {
    for (let frame = 0; frame < frameCount;) {
      const wanted = Math.min(buffer.length, (frameCount - frame) * frameBytes);
      const { bytesRead } = await file.read(buffer, 0, wanted, dataOffset + frame * frameBytes);
      if (bytesRead < frameBytes) {
        throw new TweekscopeError('UNREADABLE', `${path} shrank while it was read; try again.`);
      }
      const channels = decodePcm(buffer.subarray(0, bytesRead), encoding, channelCount);
      frame += channels[0].length;
      yield { channels };
    }
  } finally {
    await file.close();
  }
}

/** The Marion Island logger writes its start into `ICRD` as Unix microseconds. */
function startOf({ info }: WavHeader): number | null {
  const stamp = info.get('ICRD') ?? '';
  return /^1\d{15}$/.test(stamp) ? Number(stamp) : null;
}

/** Opens a WAV file of integer or float PCM, plain or extensible, to be read as a stream. */
export async function openWav(path: string): Promise<Recording> {
  // Opening a pipe would wait for ever, so look first.
  const stats = await stat(path).catch((error: unknown) => {
    throw unreadable(path, error);
  });
  if (!stats.isFile()) {
    throw new TweekscopeError('UNREADABLE', `${path} is not a regular file; name a WAV file.`);
  }
  const file = await openFile(path);
  const header = await readWavHeader(path, file, stats.size).finally(() => file.close());
  const { sampleRateHz, channelCount, frameCount, warnings } = header;
  return {
    sampleRateHz,
    channelCount,
    frameCount,
    warnings,
    startUs: startOf(header),
    blocks: { [Symbol.asyncIterator]: () => readBlocks(path, header) },
  };
}
