// AssemblyScript. The operations of src/dsp/simd/complex-vector.ts. A result has its real parts at `out`
// and its imaginary parts `gap` bytes on. Each loop runs on to a whole vector.
import { add, all, evens, mad, mul, odds, sub, within } from './shared/lanes';

export function powers(out: usize, re: usize, im: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const x = v128.load(re + i);
    const y = v128.load(im + i);
    v128.store(out + i, mad(x, x, mul(y, y)));
  }
}

/** By Taylor's series for the sine and cosine of half of each angle. */
export function turnBack(
  out: usize,
  gap: usize,
  re: usize,
  im: usize,
  rads: usize,
  count: usize,
): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const turns = mul(v128.load(rads + i), all(0.5 / Mathf.PI));
    const x = mul(sub(turns, f32x4.nearest(turns)), all(Mathf.PI));
    const xx = mul(x, x);
    let s = mad(mad(xx, all(-1.0 / 39916800), all(1.0 / 362880)), xx, all(-1.0 / 5040));
    s = mul(x, mad(mad(mad(s, xx, all(1.0 / 120)), xx, all(-1.0 / 6)), xx, all(1)));
    let c = mad(mad(xx, all(-1.0 / 3628800), all(1.0 / 40320)), xx, all(-1.0 / 720));
    c = mad(mad(mad(c, xx, all(1.0 / 24)), xx, all(-0.5)), xx, all(1));
    const cos = sub(mul(c, c), mul(s, s));
    const sin = mul(add(s, s), c);
    const a = v128.load(re + i);
    const b = v128.load(im + i);
    v128.store(out + i, mad(a, cos, mul(b, sin)));
    v128.store(out + gap + i, sub(mul(b, cos), mul(a, sin)));
  }
}

/** One times the other, value by value. */
export function complexTimes(
  out: usize,
  gap: usize,
  re: usize,
  im: usize,
  otherRe: usize,
  otherIm: usize,
  count: usize,
): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const a = v128.load(re + i);
    const b = v128.load(im + i);
    const c = v128.load(otherRe + i);
    const d = v128.load(otherIm + i);
    v128.store(out + i, sub(mul(a, c), mul(b, d)));
    v128.store(out + gap + i, mad(a, d, mul(b, c)));
  }
}

/** `terms` is a list of vectors, each as its two addresses and its complex factor. */
export function complexCombination(
  out: usize,
  gap: usize,
  terms: usize,
  termCount: usize,
  count: usize,
): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    let re = all(0);
    let im = all(0);
    for (let term = terms; term < terms + 16 * termCount; term += 16) {
      const a = v128.load(load<u32>(term) + i);
      const b = v128.load(load<u32>(term, 4) + i);
      const c = v128.load32_splat(term, 8);
      const d = v128.load32_splat(term, 12);
      re = add(re, sub(mul(a, c), mul(b, d)));
      im = add(im, mad(a, d, mul(b, c)));
    }
    v128.store(out + i, re);
    v128.store(out + gap + i, im);
  }
}

export function fromPairs(out: usize, gap: usize, pairs: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const low = v128.load(pairs + 2 * i);
    const high = v128.load(pairs + 2 * i, 16);
    v128.store(out + i, evens(low, high));
    v128.store(out + gap + i, odds(low, high));
  }
}

/** It adds, and touches no pair past `count`. */
export function addToPairs(pairs: usize, re: usize, im: usize, count: usize): void {
  let i: usize = 0;
  for (; i + 16 <= 4 * count; i += 16, pairs += 32) {
    const a = v128.load(re + i);
    const b = v128.load(im + i);
    v128.store(pairs, add(v128.load(pairs), f32x4.shuffle(a, b, 0, 4, 1, 5)));
    v128.store(pairs, add(v128.load(pairs, 16), f32x4.shuffle(a, b, 2, 6, 3, 7)), 16);
  }
  for (; i < 4 * count; i += 4, pairs += 8) {
    store<f32>(pairs, load<f32>(pairs) + load<f32>(re + i));
    store<f32>(pairs, load<f32>(pairs, 4) + load<f32>(im + i), 4);
  }
}

/** Four pairs from `from` on, weighed by (a, a, b, b) and (c, c, d, d), as two pairs yet to be added. */
function weighFour(from: usize, near: v128, far: v128): v128 {
  return mad(v128.load(from), near, mul(v128.load(from, 16), far));
}

function folded(a: v128, b: v128): v128 {
  return add(f32x4.shuffle(a, b, 0, 1, 4, 5), f32x4.shuffle(a, b, 2, 3, 6, 7));
}

/** Reads `length` pairs at `places`, by a cubic through four of them. Places stay one from each end. */
export function readCubic(
  out: usize,
  gap: usize,
  pairs: usize,
  length: i32,
  places: usize,
  count: usize,
): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const place = within(v128.load(places + i), all(1), all(f32(length - 3)));
    const whole = f32x4.floor(place);
    const x = sub(place, whole);
    const inner = mul(mul(x, sub(x, all(1))), all(1.0 / 6));
    const outer = mul(mul(add(x, all(1)), sub(x, all(2))), all(0.5));
    const a = mul(inner, sub(all(2), x));
    const b = mul(outer, sub(x, all(1)));
    const c = mul(outer, f32x4.neg(x));
    const d = mul(inner, add(x, all(1)));
    // Added to 2^23, a whole number stands in the low bits.
    const offsets = i32x4.shr_u(i32x4.shl(add(whole, all(8388607)), 10), 7);
    const p = weighFour(
      pairs + i32x4.extract_lane(offsets, 0),
      f32x4.shuffle(a, b, 0, 0, 4, 4),
      f32x4.shuffle(c, d, 0, 0, 4, 4),
    );
    const q = weighFour(
      pairs + i32x4.extract_lane(offsets, 1),
      f32x4.shuffle(a, b, 1, 1, 5, 5),
      f32x4.shuffle(c, d, 1, 1, 5, 5),
    );
    const r = weighFour(
      pairs + i32x4.extract_lane(offsets, 2),
      f32x4.shuffle(a, b, 2, 2, 6, 6),
      f32x4.shuffle(c, d, 2, 2, 6, 6),
    );
    const s = weighFour(
      pairs + i32x4.extract_lane(offsets, 3),
      f32x4.shuffle(a, b, 3, 3, 7, 7),
      f32x4.shuffle(c, d, 3, 3, 7, 7),
    );
    v128.store(out + i, evens(folded(p, q), folded(r, s)));
    v128.store(out + gap + i, odds(folded(p, q), folded(r, s)));
  }
}
