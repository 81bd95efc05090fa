// 16-bit samples on their way to numbers. V8's own loops take five times as long over it.
import { machine, SCRATCH_FLOATS } from './machine.js';

/** Few enough to stay in the processor's near caches. */
const BATCH = 1 << 13;
const SCRATCH_BYTES = 4 * SCRATCH_FLOATS;

/** Counts from their zigzag code: the low bytes of all `length`, and then their high bytes. */
export function joinZigzag(bytes: Uint8Array, length: number): Int16Array {
  const { u8, addresses, kernels } = machine();
  const [staged, results] = addresses;
  const counts = new Int16Array(length);
  for (let from = 0; from < length; from += BATCH) {
    const to = Math.min(length, from + BATCH);
    u8.set(bytes.subarray(from, to), staged);
    u8.set(bytes.subarray(length + from, length + to), staged + BATCH);
    kernels.joinZigzag(results, staged, staged + BATCH, to - from);
    counts.set(new Int16Array(u8.buffer, results, to - from), from);
  }
  return counts;
}

/** Sets `out` to the counts times `scale`. */
export function scaleCounts(counts: Int16Array, scale: number, out: Float64Array): Float64Array {
  const { i16, f64, addresses, kernels } = machine();
  const [staged, results] = addresses;
  for (let from = 0; from < counts.length; from += BATCH) {
    const piece = counts.subarray(from, from + BATCH);
    i16.set(piece, staged >> 1);
    kernels.countsToDoubles(results, staged, scale, piece.length);
    out.set(f64.subarray(results >> 3, (results >> 3) + piece.length), from);
  }
  return out;
}

/** Fills the channels from interleaved, little-endian counts, with full scale at ±1. */
export function splitCounts(bytes: Uint8Array, channels: readonly Float32Array[]): void {
  const { u8, scratch, addresses, kernels } = machine();
  const stride = 2 * channels.length;
  const batch = Math.min(BATCH, Math.floor(SCRATCH_BYTES / stride));
  if (batch === 0) throw new RangeError(`${channels.length} channels are too many.`);
  const length = channels.at(0)?.length ?? 0;
  for (let from = 0; from < length; from += batch) {
    const count = Math.min(batch, length - from);
    u8.set(bytes.subarray(from * stride, (from + count) * stride), addresses[0]);
    const results = scratch[1].subarray(0, count);
    for (let c = 0; c < channels.length; c++) {
      kernels.countsToFloats(addresses[1], addresses[0] + 2 * c, stride, count);
      channels[c].set(results, from);
    }
  }
}
