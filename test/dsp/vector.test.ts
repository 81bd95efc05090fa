import fc from 'fast-check';
import { expect, test } from 'vitest';
import { invertPositive } from '../../src/dsp/linear.js';
import { ComplexVector } from '../../src/dsp/simd/complex-vector.js';
import { NormalEquations } from '../../src/dsp/simd/normal-equations.js';
import { Vector } from '../../src/dsp/simd/vector.js';
import { withVectors } from '../../src/dsp/simd/workspace.js';
import { movingMean, quantile } from '../../src/dsp/statistics.js';
import { check, expectNear, noise, range, total } from '../support/kernels.js';

// Each operation against the plain loop that it stands for.

/** Between NaNs and off the vectors' grid, so that a kernel which reads past an end shows. */
const fenced = (values: ArrayLike<number>) =>
  Vector.from([NaN, ...Array.from(values), ...Array(40).fill(NaN)]).slice(1, values.length + 1);
const fencedPair = (re: Float32Array, im: Float32Array) =>
  new ComplexVector(fenced(re), fenced(im));
const forLengths = (holds: (length: number) => void) =>
  [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 38, 171].forEach((length) =>
    withVectors(() => holds(length)),
  );

test.each<[string, (a: Vector, b: Vector) => Vector, (a: number, b: number, i: number) => number]>([
  ['plus', (a, b) => a.plus(b, -3), (a, b) => a - 3 * b],
  ['times', (a, b) => a.times(b), (a, b) => a * b],
  ['over', (a, b) => a.over(b.scaled(1, 2)), (a, b) => a / (b + 2)],
  ['max', (a, b) => a.max(b), (a, b) => Math.max(a, b)],
  ['atLeast', (a) => a.atLeast(0.2), (a) => Math.max(a, 0.2)],
  ['cubed', (a) => a.cubed(), (a) => a ** 3],
  ['inverse', (a) => a.scaled(1, 2).inverse(), (a) => 1 / (a + 2)],
  ['sqrt', (a) => a.squared().sqrt(), (a) => Math.abs(a)],
  ['ramp', (a) => Vector.ramp(a.length, 0.5, -0.01), (_, __, i) => 0.5 - 0.01 * i],
  ['combination', (a, b) => Vector.combination([a, b, a], [2, -1, 0.5]), (a, b) => 2.5 * a - b],
])('%s', (_, fast, plain) =>
  forLengths((length) => {
    const [a, b] = [noise(length, 1), noise(length, 2)];
    const expected = range(length).map((i) => plain(a[i], b[i], i));
    expectNear(fast(fenced(a), fenced(b)).view(), expected, 1e-6);
  }),
);

test('exp, log and atan keep to single precision over their whole range', () =>
  withVectors(() => {
    const x = noise(2000, 1).map((value) => 40 * value);
    const sizes = x.map(Math.exp);
    const signed = sizes.map((size, i) => (i % 2 ? size : -size)).map(Math.cbrt);
    const ratios = fenced(x).exp().over(fenced(sizes));
    expectNear(ratios.view(), Array(2000).fill(1), 5e-6);
    expectNear(fenced(sizes).log().view(), x, 1e-5);
    expectNear(fenced(signed).atan().view(), signed.map(Math.atan), 1e-6);
    expect(Vector.from([-1e9]).exp().get(0) / Math.exp(-87)).toBeCloseTo(1, 4);
  }));

test('sums and means', () =>
  forLengths((length) => {
    const [a, b] = [noise(length, 1), noise(length, 2)];
    const vector = fenced(a);
    const plain = [total(length, (i) => a[i]), total(length, (i) => a[i] * b[i])];
    expectNear([vector.sum(), vector.dot(fenced(b))], plain, 1e-5);
    expect(vector.peak()).toBe(Math.max(...a.map(Math.abs)));
    for (const reach of [0, 1, 2, 6]) {
      expectNear(vector.movingMean(reach).view(), movingMean(a, reach), 1e-6);
    }
    const near = (i: number) =>
      total(length, (k) => (Math.abs(k - i) <= 1 + Math.floor(i / 4) ? a[k] : 0));
    expectNear(vector.wideningSums().view(), range(length).map(near), 1e-5);
    const eights = range(Math.floor(length / 8)).map((k) => total(8, (i) => a[8 * k + i]));
    expectNear(vector.sumsOfEight().view(), eights, 1e-6);
    expect([...vector.extended().view()]).toEqual([a[0], ...a, a[length - 1]]);
    expect([...vector.pick([length - 1, 0]).view()]).toEqual([a[length - 1], a[0]]);
  }));

test('a quantile is that of the sorted values, with ties and zeros', () => {
  const value = fc.oneof(fc.nat(3), fc.float({ min: 0, max: 2 ** 100, noNaN: true }));
  const cases = fc.tuple(
    fc.array(value, { minLength: 1, maxLength: 70 }),
    fc.constantFrom(0, 0.25, 0.5, 1),
  );
  check(
    cases,
    ([values, share]) => {
      const plain = quantile(values, share);
      const fast = withVectors(() => fenced(values).quantile(share));
      expect(Math.abs(fast - plain)).toBeLessThanOrEqual(1e-6 * plain + 1e-44);
    },
    500,
  );
});

test('complex arithmetic', () =>
  forLengths((length) => {
    const [a, b, c, d] = range(4).map((seed) => noise(length, seed + 1));
    const [x, y] = [fencedPair(a, b), fencedPair(c, d)];
    const expectEach = (fast: ComplexVector, plain: (i: number) => number[], within = 1e-6) =>
      expectNear(
        range(length).flatMap((i) => [fast.re.get(i), fast.im.get(i)]),
        range(length).flatMap(plain),
        within,
      );
    expectEach(x.times(y), (i) => [a[i] * c[i] - b[i] * d[i], a[i] * d[i] + b[i] * c[i]]);
    expectEach(x.weighed(y.re), (i) => [a[i] * c[i], b[i] * c[i]]);
    expectEach(ComplexVector.combination([x, y], [2, 0, 0, 1]), (i) => [
      2 * a[i] - d[i],
      2 * b[i] + c[i],
    ]);
    const rads = c.map((value) => 30 * value);
    const turned = (i: number) => [
      a[i] * Math.cos(rads[i]) + b[i] * Math.sin(rads[i]),
      b[i] * Math.cos(rads[i]) - a[i] * Math.sin(rads[i]),
    ];
    expectEach(x.turnedBack(fenced(rads)), turned, 1e-5);
    expectNear(
      x.powers().view(),
      a.map((re, i) => re ** 2 + b[i] ** 2),
      1e-6,
    );
    const { re, im } = x.dot(y);
    const sums = [
      total(length, (i) => a[i] * c[i] + b[i] * d[i]),
      total(length, (i) => b[i] * c[i] - a[i] * d[i]),
      total(length, (i) => a[i]) ** 2 + total(length, (i) => b[i]) ** 2,
    ];
    expectNear([re, im, x.sumPower()], sums, 1e-4);

    const pairs = Vector.ramp(2 * length + 2, 1, 0);
    x.addTo(pairs);
    expectEach(ComplexVector.fromPairs(pairs), (i) => [1 + a[i], 1 + b[i]]);
    expect([...pairs.slice(2 * length).view()]).toEqual([1, 1]);
  }));

test('a cubic is read exactly between its samples, and held past them', () =>
  forLengths((length) => {
    const cubic = (x: number) => [(x / 20) ** 3 - x / 10, (x / 20 - 1) ** 2];
    const places = noise(length, 1).map((value) => 20 + 25 * value);
    const read = ComplexVector.readCubic(fenced(range(40).flatMap(cubic)), fenced(places));
    const plain = [...places].map((place) => cubic(Math.min(37, Math.max(1, place))));
    expectNear(
      read.re.view(),
      plain.map(([re]) => re),
      1e-5,
    );
    expectNear(
      read.im.view(),
      plain.map(([, im]) => im),
      1e-5,
    );
  }));

test('normal equations give the covariance that the plain method gives', () =>
  check(
    fc.tuple(fc.integer({ min: 1, max: 13 }), fc.integer({ min: 1, max: 101 })),
    ([width, height]) => {
      const columns = range(width).map((k) => noise(height, k + 1));
      const scales = noise(height, 99);
      const indices = range(width).map((k) => width - k);
      const spreads = range(width + 1).map((k) => 1 + k);
      const product = (j: number, k: number) =>
        j && k
          ? total(height, (i) => scales[i] ** 2 * columns[width - j][i] * columns[width - k][i])
          : 0;
      const plain = invertPositive(
        spreads.map((spread, j) =>
          Float64Array.from(spreads, (_, k) => 2 * product(j, k) + (j === k ? spread ** -2 : 0)),
        ),
      );
      withVectors(() => {
        const matrix = new NormalEquations(spreads);
        range(2).forEach(() => matrix.add(columns.map(fenced), indices, fenced(scales)));
        matrix.invert();
        plain.forEach((row, j) =>
          expectNear(
            spreads.map((_, k) => matrix.get(j, k)),
            row,
            1e-3,
          ),
        );
        expectNear(
          matrix.times(spreads),
          plain.map((row) => total(row.length, (k) => row[k] * spreads[k])),
          1e-2,
        );
      });
    },
  ));

test('misuse is refused, and memory comes back after a throw', () => {
  expect(() => Vector.from([1])).toThrow('only within withVectors');
  const firstAt = withVectors(() => Vector.blank(1).at);
  const tried = (work: () => unknown) => () => withVectors(work);
  expect(tried(() => Vector.blank(3).plus(Vector.blank(4)))).toThrow('3 values and one 4');
  expect(tried(() => Vector.blank(3).slice(1, 4))).toThrow('outside 0-3');
  expect(tried(() => Vector.blank(1e9))).toThrow('no room');
  expect(tried(() => Vector.blank(-1))).toThrow('no room');
  expect(
    tried(() => new NormalEquations([1]).add([Vector.blank(1)], [1], Vector.blank(1))),
  ).toThrow('no parameter 1');
  expect(withVectors(() => Vector.blank(1).at)).toBe(firstAt);
});
