// AssemblyScript. The operations of src/dsp/simd/vector.ts that join values. Addresses are of 32-bit floats.
import { add, all, first, mad, pairSums, total } from './shared/lanes';

export function sum(a: usize, count: usize): f32 {
  let sums = all(0);
  let i: usize = 0;
  for (; i + 16 <= 4 * count; i += 16) sums = add(sums, v128.load(a + i));
  return total(add(sums, first(v128.load(a + i), count & 3)));
}

export function dot(a: usize, b: usize, count: usize): f32 {
  let even = all(0);
  let odd = all(0);
  let i: usize = 0;
  for (; i + 32 <= 4 * count; i += 32) {
    even = mad(v128.load(a + i), v128.load(b + i), even);
    odd = mad(v128.load(a + i, 16), v128.load(b + i, 16), odd);
  }
  if (count & 4) {
    even = mad(v128.load(a + i), v128.load(b + i), even);
    i += 16;
  }
  odd = mad(first(v128.load(a + i), count & 3), first(v128.load(b + i), count & 3), odd);
  return total(add(even, odd));
}

/** The sums of eight values at a time. It runs on to four sums. */
export function sumsOfEight(out: usize, a: usize, count: usize): void {
  for (let to = out; to < out + 4 * count; to += 16, a += 128) {
    const w = add(v128.load(a), v128.load(a, 16));
    const x = add(v128.load(a, 32), v128.load(a, 48));
    const y = add(v128.load(a, 64), v128.load(a, 80));
    const z = add(v128.load(a, 96), v128.load(a, 112));
    const low = pairSums(w, x);
    const high = pairSums(y, z);
    v128.store(to, pairSums(low, high));
  }
}

/** `spare` has room for `count + 2·reach + 4` floats. */
export function movingMean(out: usize, a: usize, reach: usize, spare: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * reach; i += 16) v128.store(spare + i, all(0));
  const held = spare + 4 * reach;
  for (let i: usize = 0; i < 4 * count; i += 16) v128.store(held + i, v128.load(a + i));
  for (let i: usize = 0; i < 4 * reach; i += 16) v128.store(held + 4 * count + i, all(0));
  const most = all(f32(reach));
  let before = f32x4(0, 1, 2, 3);
  for (let i: usize = 0; i < 4 * count; i += 16, before = add(before, all(4))) {
    let sums = v128.load(spare + i);
    for (let k: usize = 4; k <= 8 * reach; k += 4) sums = add(sums, v128.load(spare + i + k));
    const after = f32x4.sub(all(f32(count - 1)), before);
    const terms = add(add(f32x4.pmin(before, most), f32x4.pmin(after, most)), all(1));
    v128.store(out + i, f32x4.div(sums, terms));
  }
}

/** Each value i with its 1 + i/4 neighbours on both sides. `spare` has room for `count + 1` doubles. */
export function wideningSums(out: usize, a: usize, spare: usize, count: i32): void {
  // Late values are far smaller than the running sum, so that is kept in double precision.
  let running: f64 = 0;
  store<f64>(spare, 0);
  for (let i = 0; i < count; i++) store<f64>(spare + 8 * i, (running += load<f32>(a + 4 * i)), 8);
  for (let i = 0; i < count; i++) {
    const reach = 1 + (i >> 2);
    const upTo = load<f64>(spare + 8 * min(count, i + reach + 1));
    store<f32>(out + 4 * i, f32(upTo - load<f64>(spare + 8 * max(0, i - reach))));
  }
}

function countUpTo(a: usize, count: usize, limit: i32): usize {
  const limits = i32x4.splat(limit);
  let above = i32x4.splat(0);
  let i: usize = 0;
  for (; i + 16 <= 4 * count; i += 16)
    above = i32x4.sub(above, i32x4.gt_s(v128.load(a + i), limits));
  above = i32x4.sub(above, first(i32x4.gt_s(v128.load(a + i), limits), count & 3));
  return count - usize(total(f32x4.convert_i32x4_s(above)));
}

/** The least of the values above `limit`, as bits. */
function leastAbove(a: usize, count: usize, limit: i32): i32 {
  // Those up to the limit wrap round to the largest numbers.
  const floor = i32x4.splat(limit + 1);
  let least = i32x4.splat(-1);
  let i: usize = 0;
  for (; i + 16 <= 4 * count; i += 16)
    least = i32x4.min_u(least, i32x4.sub(v128.load(a + i), floor));
  const last = v128.not(first(v128.not(i32x4.sub(v128.load(a + i), floor)), count & 3));
  least = i32x4.min_u(least, last);
  least = i32x4.min_u(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  least = i32x4.min_u(least, i32x4.shuffle(least, least, 1, 0, 3, 2));
  return i32x4.extract_lane(least, 0) + limit + 1;
}

/**
 * The value that has `rank` others before it in rising order, and `share` of the step to the next. None
 * is negative, so they have the order of their bits, and a search by halves needs only to count.
 */
export function ranked(a: usize, count: usize, rank: usize, share: f32): f32 {
  let low: i32 = -1;
  for (let high = i32.MAX_VALUE; u32(high - low) > 1;) {
    const middle = low + i32(u32(high - low) >> 1);
    const upTo = countUpTo(a, count, middle);
    if (upTo > rank) high = middle;
    else low = middle;
    if (upTo == rank) break;
  }
  const bits = leastAbove(a, count, low);
  const value = reinterpret<f32>(bits);
  if (share == 0 || countUpTo(a, count, bits) > rank + 1) return value;
  return value + share * (reinterpret<f32>(leastAbove(a, count, bits)) - value);
}
