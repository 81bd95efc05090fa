/** Little-endian sample encodings; `u8` is unsigned. */
export type Encoding = 'u8' | 's16' | 's24' | 's32' | 'f32' | 'f64';

export const BYTES_PER_SAMPLE: Readonly<Record<Encoding, number>> = {
  u8: 1,
  s16: 2,
  s24: 3,
  s32: 4,
  f32: 4,
  f64: 8,
};

type Decoder = (view: DataView, at: number, stride: number, out: Float32Array) => void;

// One loop for each encoding, so that each compiles to straight code.
const DECODERS: Readonly<Record<Encoding, Decoder>> = {
  u8(view, at, stride, out) {
    for (let i = 0; i < out.length; i++) out[i] = (view.getUint8(at + i * stride) - 128) / 128;
  },
  s16(view, at, stride, out) {
    for (let i = 0; i < out.length; i++) out[i] = view.getInt16(at + i * stride, true) / 32768;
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

/** Splits the whole frames of interleaved PCM into channels, with full scale at ±1. */
export function decodePcm(
  bytes: Uint8Array,
  encoding: Encoding,
  channelCount: number,
): Float32Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const width = BYTES_PER_SAMPLE[encoding];
  const frames = Math.floor(bytes.length / (width * channelCount));
  return Array.from({ length: channelCount }, (_, c) => {
    const channel = new Float32Array(frames);
    DECODERS[encoding](view, c * width, width * channelCount, channel);
    return channel;
  });
}
