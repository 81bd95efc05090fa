import type { Samples } from '../core/contracts.js';

const HEADER_BYTES = 44;
const SAMPLE_BYTES = 2;
/** Counts in full scale, at 16 bits. */
export const FULL_SCALE_COUNTS = 32_768;
/** The size fields wrap round past this. `openWav` reads such a file to its end; many tools do not. */
export const WAV_LIMIT_BYTES = 2 ** 32;

export interface WavShape {
  readonly sampleRateHz: number;
  readonly channelCount: number;
  readonly frameCount: number;
}

export function wavFileBytes({ channelCount, frameCount }: WavShape): number {
  return HEADER_BYTES + SAMPLE_BYTES * channelCount * frameCount;
}

/** The start of a 16-bit PCM file, which `encodeWavFrames` continues. */
export function encodeWavHeader(shape: WavShape): Buffer {
  const { sampleRateHz, channelCount } = shape;
  const fileBytes = wavFileBytes(shape);
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('RIFF', 0);
  header.writeUInt32LE((fileBytes - 8) % WAV_LIMIT_BYTES, 4);
  header.write('WAVEfmt ', 8);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(1, 20);
  header.writeUInt16LE(channelCount, 22);
  header.writeUInt32LE(sampleRateHz, 24);
  header.writeUInt32LE(sampleRateHz * channelCount * SAMPLE_BYTES, 28);
  header.writeUInt16LE(channelCount * SAMPLE_BYTES, 32);
  header.writeUInt16LE(8 * SAMPLE_BYTES, 34);
  header.write('data', 36);
  header.writeUInt32LE((fileBytes - HEADER_BYTES) % WAV_LIMIT_BYTES, 40);
  return header;
}

/** Interleaves the channels, clipping them at full scale. */
export function encodeWavFrames(channels: Samples): Uint8Array {
  const frameBytes = SAMPLE_BYTES * channels.length;
  const view = new DataView(new ArrayBuffer(frameBytes * channels[0].length));
  channels.forEach((samples, c) => {
    for (let i = 0; i < samples.length; i++) {
      const counts = Math.floor(samples[i] * FULL_SCALE_COUNTS + 0.5);
      const held = Math.max(-FULL_SCALE_COUNTS, Math.min(FULL_SCALE_COUNTS - 1, counts));
      view.setInt16(i * frameBytes + c * SAMPLE_BYTES, held, true);
    }
  });
  return new Uint8Array(view.buffer);
}
