// AssemblyScript. Arguments of type usize are addresses of 32-bit floats; src/dsp/simd has the callers.
import { pairSums } from './shared/lanes';

/** Keeps a filter's state, and its square, out of denormal numbers in silence, where they are very slow. */
const TINY: f32 = 1e-18;
/** Six vectors: gain, b1, a1, a2, and the two states. */
const SECTION_BYTES: usize = 96;

/**
 * Two second-order sections over four channels, whose samples are interleaved, in place. A section waits
 * for its own last output, so two take no longer than one.
 */
export function runSectionPair(first: usize, frames: usize, count: usize): void {
  const second = first + SECTION_BYTES;
  const tiny = f32x4.splat(TINY);
  let near = v128.load(first, 64);
  let far = v128.load(first, 80);
  let nextNear = v128.load(second, 64);
  let nextFar = v128.load(second, 80);
  for (let at = frames; at < frames + 16 * count; at += 16) {
    let x = f32x4.mul(v128.load(first), v128.load(at));
    let y = f32x4.add(x, near);
    near = f32x4.add(f32x4.mul(v128.load(first, 16), x), far);
    near = f32x4.sub(near, f32x4.mul(v128.load(first, 32), y));
    far = f32x4.sub(f32x4.add(x, tiny), f32x4.mul(v128.load(first, 48), y));
    x = f32x4.mul(v128.load(second), y);
    y = f32x4.add(x, nextNear);
    nextNear = f32x4.add(f32x4.mul(v128.load(second, 16), x), nextFar);
    nextNear = f32x4.sub(nextNear, f32x4.mul(v128.load(second, 32), y));
    nextFar = f32x4.sub(f32x4.add(x, tiny), f32x4.mul(v128.load(second, 48), y));
    v128.store(at, y);
  }
  v128.store(first, near, 64);
  v128.store(first, far, 80);
  v128.store(second, nextNear, 64);
  v128.store(second, nextFar, 80);
}

/** Turns blocks of four by four floats over: four planes into frames, or frames into planes. The vector at `less` is taken off. */
export function transpose(
  from: usize,
  fromRowBytes: usize,
  fromStepBytes: usize,
  to: usize,
  toRowBytes: usize,
  toStepBytes: usize,
  blocks: usize,
  less: usize,
): void {
  const offsets = v128.load(less);
  for (let k: usize = 0; k < blocks; k++, from += fromStepBytes, to += toStepBytes) {
    const a = v128.load(from);
    const b = v128.load(from + fromRowBytes);
    const c = v128.load(from + 2 * fromRowBytes);
    const d = v128.load(from + 3 * fromRowBytes);
    const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
    const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
    const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
    const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
    v128.store(to, f32x4.sub(f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5), offsets));
    v128.store(to + toRowBytes, f32x4.sub(f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7), offsets));
    v128.store(to + 2 * toRowBytes, f32x4.sub(f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5), offsets));
    v128.store(to + 3 * toRowBytes, f32x4.sub(f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7), offsets));
  }
}

/** Positions are held as integers with 32 bits of fraction, since turning a float into an index is slow. */
function fixed(position: f64): u64 {
  return u64(position * 4294967296.0 + 0.5);
}

function weighed(samples: usize, table: usize, rowBytes: usize, rows: u64, at: u64): v128 {
  const from = samples + 4 * usize(at >> 32);
  const row = table + usize(((at & 0xffffffff) * rows + 0x80000000) >> 32) * rowBytes;
  // A row has three vectors at least.
  let total = f32x4.mul(v128.load(row), v128.load(from));
  total = f32x4.add(total, f32x4.mul(v128.load(row, 16), v128.load(from, 16)));
  total = f32x4.add(total, f32x4.mul(v128.load(row, 32), v128.load(from, 32)));
  for (let k: usize = 48; k < rowBytes; k += 16) {
    total = f32x4.add(total, f32x4.mul(v128.load(row + k), v128.load(from + k)));
  }
  return total;
}

/** Reads at `origin`, `origin + step` and so on, each through the row of taps for its fraction. */
export function readBetween(
  samples: usize,
  table: usize,
  taps: usize,
  rows: u32,
  origin: f64,
  step: f64,
  out: usize,
  count: usize,
): void {
  const stride = fixed(step);
  let at = fixed(origin);
  for (let to = out; to < out + 4 * count; to += 16, at += 4 * stride) {
    const a = inline.always(weighed(samples, table, 4 * taps, rows, at));
    const b = inline.always(weighed(samples, table, 4 * taps, rows, at + stride));
    const c = inline.always(weighed(samples, table, 4 * taps, rows, at + 2 * stride));
    const d = inline.always(weighed(samples, table, 4 * taps, rows, at + 3 * stride));
    v128.store(
      to,
      inline.always(pairSums(inline.always(pairSums(a, b)), inline.always(pairSums(c, d)))),
    );
  }
}

/**
 * Takes from each sample a table's value, read by straight lines at `position`, `position + step` and so
 * on. The table's length is a power of two, and its first value stands again after its last.
 */
export function subtractPeriodic(
  samples: usize,
  count: usize,
  table: usize,
  length: i32,
  position: f64,
  step: f64,
): void {
  // As 32-bit shares of the table, positions wrap round by themselves.
  const shift = clz(length) + 1;
  const stride = fixed((step / f64(length)) * 65536.0);
  let along = fixed((position / f64(length)) * 65536.0);
  const short = u32(stride >> 16);
  const ahead = i32x4(0, short, 2 * short, 3 * short);
  const perFraction = f32x4.splat(1.0 / f32(1 << shift));
  const fractionBits = i32x4.splat((1 << shift) - 1);
  for (let at = samples; at < samples + 4 * count; at += 16, along += 4 * stride) {
    const a = u32(along >> 16);
    let low = v128.load64_zero(table + 4 * (a >> shift));
    low = v128.load64_lane(table + 4 * ((a + short) >> shift), low, 1);
    let high = v128.load64_zero(table + 4 * ((a + 2 * short) >> shift));
    high = v128.load64_lane(table + 4 * ((a + 3 * short) >> shift), high, 1);
    const fractions = v128.and(i32x4.add(i32x4.splat(a), ahead), fractionBits);
    const shares = f32x4.mul(f32x4.convert_i32x4_s(fractions), perFraction);
    const before = f32x4.shuffle(low, high, 0, 2, 4, 6);
    const rise = f32x4.sub(f32x4.shuffle(low, high, 1, 3, 5, 7), before);
    v128.store(at, f32x4.sub(v128.load(at), f32x4.add(before, f32x4.mul(shares, rise))));
  }
}
