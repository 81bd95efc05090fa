import { splitCounts } from '../dsp/simd/counts.js';

/** Sample encodings; those with `u` are unsigned, but for the µ-law of ITU-T G.711. */
export type Encoding =
  'u8' | 's8' | 'u16' | 's16' | 's24' | 's32' | 'f32' | 'f64' | 'alaw' | 'ulaw';

export const BYTES_PER_SAMPLE: Readonly<Record<Encoding, number>> = {
  u8: 1,
  s8: 1,
  u16: 2,
  s16: 2,
  s24: 3,
  s32: 4,
  f32: 4,
  f64: 8,
  alaw: 1,
  ulaw: 1,
};

type Decoder = (view: DataView, at: number, stride: number, out: Float32Array) => void;

function aLaw(code: number): number {
  const bits = code ^ 0x55;
  const [segment, step] = [(bits >> 4) & 7, ((bits & 15) << 4) + 8];
  const size = segment === 0 ? step : (step + 256) << (segment - 1);
  return bits & 0x80 ? size : -size;
}

function muLaw(code: number): number {
  const size = ((((~code & 15) << 3) + 132) << ((~code >> 4) & 7)) - 132;
  return code & 0x80 ? size : 0 - size;
}

function byTable(countsOf: (code: number) => number): Decoder {
  const table = Float32Array.from({ length: 256 }, (_, code) => countsOf(code) / 32768);
  return (view, at, stride, out) => {
    for (let i = 0; i < out.length; i++) out[i] = table[view.getUint8(at + i * stride)];
  };
}

// One loop for each encoding, so that each compiles to straight code.
const DECODERS: Readonly<Record<Exclude<Encoding, 's16'>, Decoder>> = {
  u8(view, at, stride, out) {
    for (let i = 0; i < out.length; i++) out[i] = (view.getUint8(at + i * stride) - 128) / 128;
  },
  s8: byTable((code) => (code << 24) >> 16),
  alaw: byTable(aLaw),
  ulaw: byTable(muLaw),
  u16(view, at, stride, out) {
    for (let i = 0; i < out.length; i++) out[i] = view.getUint16(at + i * stride, true) / 32768 - 1;
  },
  s24(view, at, stride, out) {
    for (let i = 0, byte = at; i < out.length; i++, byte += stride) {
      out[i] = (view.getInt8(byte + 2) * 65536 + view.getUint16(byte, true)) / 8388608;
    }
  },
  s32(view, at, stride, out) {
    for (let i = 0; i < out.length; i++) out[i] = view.getInt32(at + i * stride, true) / 2147483648;
  },
  f32(view, at, stride, out) {
    for (let i = 0; i < out.length; i++) out[i] = view.getFloat32(at + i * stride, true);
  },
  f64(view, at, stride, out) {
    for (let i = 0; i < out.length; i++) out[i] = view.getFloat64(at + i * stride, true);
  },
};

/** A copy with the bytes of each sample in the other order. */
export function swapBytes(bytes: Uint8Array, width: number): Uint8Array {
  const swapped = new Uint8Array(bytes.length);
  for (let k = 0; k < width; k++) {
    for (let at = 0; at + width <= bytes.length; at += width) {
      swapped[at + k] = bytes[at + width - 1 - k];
    }
  }
  return swapped;
}

/** Splits the whole frames of interleaved, little-endian PCM into channels, with full scale at ±1. */
export function decodePcm(
  bytes: Uint8Array,
  encoding: Encoding,
  channelCount: number,
): Float32Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const width = BYTES_PER_SAMPLE[encoding];
  const frames = Math.floor(bytes.length / (width * channelCount));
  const channels = Array.from({ length: channelCount }, () => new Float32Array(frames));
  if (encoding === 's16') splitCounts(bytes, channels);
  else channels.forEach((out, c) => DECODERS[encoding](view, c * width, width * channelCount, out));
  return channels;
}
