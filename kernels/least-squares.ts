// AssemblyScript, for src/dsp/simd/normal-equations.ts. A matrix is of 64-bit floats, in rows `stride` apart.
import { first } from './shared/lanes';

function sumOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function addAt(matrix: usize, stride: usize, row: usize, column: usize, value: f64): void {
  const at = matrix + 8 * (row * stride + column);
  store<f64>(at, load<f64>(at) + value);
  store<f64>(matrix + 8 * (column * stride + row), load<f64>(at));
}

/**
 * Adds the products of columns of 32-bit floats, each times `scales`. `terms` lists the columns, each as
 * its address and its row in the matrix. `spare` has room for `width + 3` columns of doubles.
 */
export function addProducts(
  matrix: usize,
  stride: usize,
  terms: usize,
  width: usize,
  scales: usize,
  spare: usize,
  count: usize,
): void {
  // Columns may be nearly alike, so their products need double precision.
  const bytes: usize = 8 * ((count + 3) & ~3);
  for (let j: usize = 0; j < width; j++) {
    const column = load<u32>(terms + 8 * j);
    for (let i: usize = 0, to = spare + j * bytes; i < count; i += 4, to += 32) {
      const x = first(f32x4.mul(v128.load(column + 4 * i), v128.load(scales + 4 * i)), count - i);
      v128.store(to, f64x2.promote_low_f32x4(x));
      v128.store(to, f64x2.promote_low_f32x4(f32x4.shuffle(x, x, 2, 3, 2, 3)), 16);
    }
  }
  for (let j: usize = 0; j < width; j++) {
    const row = load<u32>(terms + 8 * j, 4);
    for (let k: usize = 0; k <= j; k += 4) {
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let i: usize = 0, other = spare + k * bytes; i < bytes; i += 16, other += 16) {
        const x = v128.load(spare + j * bytes + i);
        a = f64x2.add(a, f64x2.mul(x, v128.load(other)));
        b = f64x2.add(b, f64x2.mul(x, v128.load(other + bytes)));
        c = f64x2.add(c, f64x2.mul(x, v128.load(other + 2 * bytes)));
        d = f64x2.add(d, f64x2.mul(x, v128.load(other + 3 * bytes)));
      }
      const rows = terms + 8 * k;
      addAt(matrix, stride, row, load<u32>(rows, 4), sumOf(a));
      if (k + 1 <= j) addAt(matrix, stride, row, load<u32>(rows, 12), sumOf(b));
      if (k + 2 <= j) addAt(matrix, stride, row, load<u32>(rows, 20), sumOf(c));
      if (k + 3 <= j) addAt(matrix, stride, row, load<u32>(rows, 28), sumOf(d));
    }
  }
}

/** Gauss and Jordan's elimination, from the last row up. Rows are `stride` apart, which is even. */
export function invertInPlace(matrix: usize, size: usize, stride: usize): void {
  for (let p = size; p-- > 0;) {
    const pivot = matrix + 8 * p * stride;
    const scale = f64x2.splat(1 / load<f64>(pivot + 8 * p));
    store<f64>(pivot + 8 * p, 1);
    for (let j: usize = 0; j < 8 * size; j += 16) {
      v128.store(pivot + j, f64x2.mul(v128.load(pivot + j), scale));
    }
    for (let row = matrix; row < matrix + 8 * size * stride; row += 8 * stride) {
      const share = load<f64>(row + 8 * p);
      if (row == pivot || share == 0) continue;
      store<f64>(row + 8 * p, 0);
      const shares = f64x2.splat(share);
      for (let j: usize = 0; j < 8 * size; j += 16) {
        v128.store(row + j, f64x2.sub(v128.load(row + j), f64x2.mul(shares, v128.load(pivot + j))));
      }
    }
  }
}
