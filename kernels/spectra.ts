// AssemblyScript, for src/dsp/simd/comb-search.ts. Addresses are of 32-bit floats, and complex values are pairs.
import { add, all, first, mad, mul, pairSums, total, within } from './shared/lanes';

/**
 * Sets `size` pairs of `out` to `signal` at `times · rate + origin`, rounded and kept within 0 and `last`,
 * each times its weight, and to zeros after `count`. Returns their energy.
 */
export function gather(
  signal: usize,
  last: i32,
  times: usize,
  weights: usize,
  rate: f32,
  origin: f32,
  count: usize,
  out: usize,
  size: usize,
): f32 {
  let energy = all(0);
  let i: usize = 0;
  for (; i < count; i += 4) {
    const place = within(
      mad(v128.load(times + 4 * i), all(rate), all(origin)),
      all(0),
      all(f32(last)),
    );
    // Added to 2^23, a float leaves its nearest whole number in the low bits.
    const offsets = i32x4.shr_u(i32x4.shl(add(place, all(8388608)), 10), 7);
    let low = v128.load64_zero(signal + i32x4.extract_lane(offsets, 0));
    low = v128.load64_lane(signal + i32x4.extract_lane(offsets, 1), low, 1);
    let high = v128.load64_zero(signal + i32x4.extract_lane(offsets, 2));
    high = v128.load64_lane(signal + i32x4.extract_lane(offsets, 3), high, 1);
    let four = v128.load(weights + 4 * i);
    if (i + 4 > count) four = first(four, count - i);
    low = mul(low, f32x4.shuffle(four, four, 0, 0, 1, 1));
    high = mul(high, f32x4.shuffle(four, four, 2, 2, 3, 3));
    v128.store(out + 8 * i, low);
    v128.store(out + 8 * i, high, 16);
    energy = add(energy, mad(low, low, mul(high, high)));
  }
  for (; i < size; i += 2) v128.store(out + 8 * i, all(0));
  return total(energy);
}

function powersAt(spectrum: usize, size: usize, bin: usize, scale: f32): v128 {
  const at = spectrum + 8 * (bin & (size - 1));
  const low = mul(v128.load(at), v128.load(at));
  const high = mul(v128.load(at, 16), v128.load(at, 16));
  return mul(all(scale), pairSums(low, high));
}

/** `out[i]` becomes `scale` times the power of bin i, which wraps round at `size`. */
export function setPowers(
  spectrum: usize,
  size: usize,
  scale: f32,
  out: usize,
  count: usize,
): void {
  for (let i: usize = 0; i < count; i += 4) {
    v128.store(out + 4 * i, inline.always(powersAt(spectrum, size, i, scale)));
  }
}

/** As `setPowers`, but it adds each bin to the four values nearest to it. It runs on to 16 values. */
export function addCoarsePowers(
  spectrum: usize,
  size: usize,
  scale: f32,
  out: usize,
  count: usize,
): void {
  let now = powersAt(spectrum, size, 0, scale);
  for (let bin: usize = 4, at = out; at < out + 4 * count; bin += 4, at += 64) {
    const next = inline.always(powersAt(spectrum, size, bin, scale));
    v128.store(at, add(v128.load(at), f32x4.shuffle(now, now, 0, 0, 1, 1)));
    v128.store(at, add(v128.load(at, 16), f32x4.shuffle(now, now, 1, 1, 2, 2)), 16);
    v128.store(at, add(v128.load(at, 32), f32x4.shuffle(now, now, 2, 2, 3, 3)), 32);
    v128.store(at, add(v128.load(at, 48), f32x4.shuffle(now, next, 3, 3, 4, 4)), 48);
    now = next;
  }
}

/**
 * Below `count` powers it makes `rows` more rows, `length` apart. Each place of row k has the largest of
 * 2^k powers from there on.
 */
export function tablePeaks(powers: usize, count: usize, length: usize, rows: usize): void {
  for (let k: usize = 0; k < rows; k++) {
    const from = powers + 4 * k * length;
    const ahead = from + (4 << k);
    const to = from + 4 * length;
    for (let i: usize = 0; i < 4 * count; i += 16) {
      // Powers have the order of their bits.
      v128.store(to + i, i32x4.max_s(v128.load(from + i), v128.load(ahead + i)));
    }
  }
}

/**
 * The most that one of `count` combs has; its index is stored at `best`. A tooth is two addresses of
 * powers, and counts as the larger.
 */
export function bestComb(places: usize, teeth: usize, count: usize, best: usize): f32 {
  let most: f32 = 0;
  store<f32>(best, 0);
  for (let comb: usize = 0; comb < count; comb++) {
    let sums = all(0);
    for (let tooth: usize = 0; tooth < teeth; tooth++, places += 8) {
      const early = v128.load32_zero(load<u32>(places));
      sums = add(sums, i32x4.max_s(early, v128.load32_zero(load<u32>(places, 4))));
    }
    if (f32x4.extract_lane(sums, 0) > most) {
      most = f32x4.extract_lane(sums, 0);
      store<f32>(best, f32(comb));
    }
  }
  return most;
}
