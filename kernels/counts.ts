// AssemblyScript, for src/dsp/simd/counts.ts. Counts are 16-bit integers. Each loop runs on to a whole vector.
import { all, mul } from './shared/lanes';

/** Joins low bytes and high bytes, and undoes their zigzag code. */
export function joinZigzag(out: usize, lows: usize, highs: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 8) {
    const high = i16x8.shl(v128.load8x8_u(highs + i), 8);
    const zigzag = v128.or(v128.load8x8_u(lows + i), high);
    const signs = i16x8.shr_s(i16x8.shl(zigzag, 15), 15);
    v128.store(out + 2 * i, v128.xor(i16x8.shr_u(zigzag, 1), signs));
  }
}

export function countsToDoubles(out: usize, counts: usize, scale: f64, count: usize): void {
  const scales = f64x2.splat(scale);
  for (let i: usize = 0; i < count; i += 4) {
    const low = v128.load16x4_s(counts + 2 * i);
    const high = i32x4.shuffle(low, low, 2, 3, 2, 3);
    v128.store(out + 8 * i, f64x2.mul(scales, f64x2.convert_low_i32x4_s(low)));
    v128.store(out + 8 * i, f64x2.mul(scales, f64x2.convert_low_i32x4_s(high)), 16);
  }
}

/** Takes a count every `stride` bytes, as a share of full scale. */
export function countsToFloats(out: usize, counts: usize, stride: usize, count: usize): void {
  const scales = all(1.0 / 2147483648.0);
  for (let to = out; to < out + 4 * count; to += 16, counts += 4 * stride) {
    let tops = v128.load16_lane(counts, all(0), 1);
    tops = v128.load16_lane(counts + stride, tops, 3);
    tops = v128.load16_lane(counts + 2 * stride, tops, 5);
    tops = v128.load16_lane(counts + 3 * stride, tops, 7);
    v128.store(to, mul(scales, f32x4.convert_i32x4_s(tops)));
  }
}
