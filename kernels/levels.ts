// AssemblyScript. Arguments of type usize are addresses of 32-bit floats, or counts of them.
import { total } from './shared/lanes';

export function sumOfSquares(samples: usize, count: usize): f32 {
  const end = samples + 4 * count;
  let sums = f32x4.splat(0);
  let at = samples;
  for (; at + 16 <= end; at += 16) sums = f32x4.add(sums, f32x4.mul(v128.load(at), v128.load(at)));
  let sum = inline.always(total(sums));
  for (; at < end; at += 4) sum += load<f32>(at) * load<f32>(at);
  return sum;
}

/** It runs on to a whole number of vectors. */
export function addSquares(totals: usize, samples: usize, count: usize, gain: f32): void {
  const gains = f32x4.splat(gain);
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const x = f32x4.mul(gains, v128.load(samples + i));
    v128.store(totals + i, f32x4.add(v128.load(totals + i), f32x4.mul(x, x)));
  }
}

/** Without their signs, floats have the order of their bits, with NaN above all. */
export function peak(samples: usize, count: usize): f32 {
  const end = samples + 4 * count;
  let most = i32x4.splat(0);
  let at = samples;
  for (; at + 16 <= end; at += 16) most = i32x4.max_s(most, f32x4.abs(v128.load(at)));
  let bits = max(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1));
  bits = max(bits, max(i32x4.extract_lane(most, 2), i32x4.extract_lane(most, 3)));
  for (; at < end; at += 4) bits = max(bits, load<i32>(at) & 0x7fffffff);
  return reinterpret<f32>(bits);
}

// In the next three a chunk is a whole number of vectors.

export function addInChunks(
  target: usize,
  values: usize,
  gains: usize,
  chunks: usize,
  chunk: usize,
): void {
  for (let k: usize = 0; k < chunks; k++) {
    const gain = v128.load32_splat(gains + 4 * k);
    for (let i = 4 * k * chunk; i < 4 * (k + 1) * chunk; i += 16) {
      v128.store(
        target + i,
        f32x4.add(v128.load(target + i), f32x4.mul(gain, v128.load(values + i))),
      );
    }
  }
}

export function dotsInChunks(a: usize, b: usize, out: usize, chunks: usize, chunk: usize): void {
  for (let k: usize = 0; k < chunks; k++) {
    let sums = f32x4.splat(0);
    for (let i = 4 * k * chunk; i < 4 * (k + 1) * chunk; i += 16) {
      sums = f32x4.add(sums, f32x4.mul(v128.load(a + i), v128.load(b + i)));
    }
    store<f32>(out + 4 * k, inline.always(total(sums)));
  }
}

/** For each chunk, less its first two: the sum of x[i]², and after all those the sum of (x[i] − x[i−2])². */
export function energiesInChunks(values: usize, out: usize, chunks: usize, chunk: usize): void {
  for (let k: usize = 0; k < chunks; k++) {
    const from = values + 4 * k * chunk;
    const second = v128.load64_zero(from + 8);
    const step = f32x4.sub(second, v128.load64_zero(from));
    let levels = f32x4.mul(second, second);
    let steps = f32x4.mul(step, step);
    for (let at = from + 16; at < from + 4 * chunk; at += 16) {
      const x = v128.load(at);
      const change = f32x4.sub(x, v128.load(at - 8));
      levels = f32x4.add(levels, f32x4.mul(x, x));
      steps = f32x4.add(steps, f32x4.mul(change, change));
    }
    store<f32>(out + 4 * k, inline.always(total(levels)));
    store<f32>(out + 4 * (chunks + k), inline.always(total(steps)));
  }
}
