// AssemblyScript. The operations of src/dsp/simd/vector.ts that go value by value. Addresses are of 32-bit
// floats, and each loop runs on to a whole vector.
import { add, all, mad, mul, sub, within } from './shared/lanes';

/** a + factor·b. */
export function plus(out: usize, a: usize, b: usize, factor: f32, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, mad(all(factor), v128.load(b + i), v128.load(a + i)));
  }
}

export function times(out: usize, a: usize, b: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, mul(v128.load(a + i), v128.load(b + i)));
  }
}

export function over(out: usize, a: usize, b: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, f32x4.div(v128.load(a + i), v128.load(b + i)));
  }
}

export function greater(out: usize, a: usize, b: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, f32x4.pmax(v128.load(a + i), v128.load(b + i)));
  }
}

export function scaled(out: usize, a: usize, factor: f32, offset: f32, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, mad(all(factor), v128.load(a + i), all(offset)));
  }
}

export function atLeast(out: usize, a: usize, least: f32, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, f32x4.pmax(all(least), v128.load(a + i)));
  }
}

export function inverse(out: usize, a: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, f32x4.div(all(1), v128.load(a + i)));
  }
}

export function root(out: usize, a: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, f32x4.sqrt(v128.load(a + i)));
  }
}

export function ramp(out: usize, start: f32, step: f32, count: usize): void {
  let places = f32x4(0, 1, 2, 3);
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(out + i, mad(places, all(step), all(start)));
    places = add(places, all(4));
  }
}

/** A power of two times Taylor's series for the rest. */
export function exponential(out: usize, a: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const x = within(v128.load(a + i), all(-87), all(88));
    // Adding 1.5·2^23 rounds to a whole number, and leaves it in the low bits.
    const rounded = mad(x, all(Mathf.LOG2E), all(12582912));
    const r = sub(x, mul(sub(rounded, all(12582912)), all(Mathf.LN2)));
    let series = mad(mad(r, all(1.0 / 720), all(1.0 / 120)), r, all(1.0 / 24));
    series = mad(mad(mad(mad(series, r, all(1.0 / 6)), r, all(0.5)), r, all(1)), r, all(1));
    v128.store(out + i, i32x4.add(series, i32x4.shl(rounded, 23)));
  }
}

/** Of positive values: their powers of two, and 2·artanh((m − 1)/(m + 1)) for the rest m. */
export function logarithm(out: usize, a: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const x = v128.load(a + i);
    const twos = i32x4.shr_s(i32x4.sub(x, all(Mathf.SQRT1_2)), 23);
    const rest = i32x4.sub(x, i32x4.shl(twos, 23));
    const z = f32x4.div(sub(rest, all(1)), add(rest, all(1)));
    const zz = mul(z, z);
    const series = mad(mad(mad(zz, all(2.0 / 7), all(0.4)), zz, all(2.0 / 3)), zz, all(2));
    v128.store(out + i, mad(f32x4.convert_i32x4_s(twos), all(Mathf.LN2), mul(z, series)));
  }
}

/** Taylor's series for a quarter of the angle. */
export function arcTangent(out: usize, a: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    let t = v128.load(a + i);
    t = f32x4.div(t, add(all(1), f32x4.sqrt(mad(t, t, all(1)))));
    t = f32x4.div(t, add(all(1), f32x4.sqrt(mad(t, t, all(1)))));
    const tt = mul(t, t);
    let series = mad(
      mad(mad(tt, all(4.0 / 13), all(-4.0 / 11)), tt, all(4.0 / 9)),
      tt,
      all(-4.0 / 7),
    );
    series = mad(mad(mad(series, tt, all(0.8)), tt, all(-4.0 / 3)), tt, all(4));
    v128.store(out + i, mul(t, series));
  }
}

/** `terms` is a list of vectors, each as its address and its factor. */
export function combination(out: usize, terms: usize, termCount: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 32) {
    let low = all(0);
    let high = all(0);
    for (let term = terms; term < terms + 8 * termCount; term += 8) {
      const from = load<u32>(term) + i;
      const factor = v128.load32_splat(term, 4);
      low = mad(factor, v128.load(from), low);
      high = mad(factor, v128.load(from, 16), high);
    }
    v128.store(out + i, low);
    v128.store(out + i, high, 16);
  }
}
