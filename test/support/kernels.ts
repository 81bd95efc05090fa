import fc from 'fast-check';
import { expect } from 'vitest';
import { random } from './signals.js';

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);
export const total = (count: number, term: (i: number) => number) =>
  range(count).reduce((sum, i) => sum + term(i), 0);

export function noise(length: number, seed: number): Float32Array {
  const { uniform } = random(seed);
  return Float32Array.from({ length }, () => 2 * uniform() - 1);
}

export function expectNear(
  fast: ArrayLike<number>,
  plain: ArrayLike<number>,
  within: number,
): void {
  expect(fast.length).toBe(plain.length);
  let worst = 0;
  for (let i = 0; i < fast.length; i++) worst = Math.max(worst, Math.abs(fast[i] - plain[i]));
  expect(worst).toBeLessThanOrEqual(within);
}

export const check = <T>(values: fc.Arbitrary<T>, holds: (value: T) => void, numRuns = 20) =>
  fc.assert(fc.property(values, holds), { seed: 1, numRuns });
