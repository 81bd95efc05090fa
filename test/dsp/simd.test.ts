import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BandPass } from '../../src/dsp/butterworth.js';
import { phasor } from '../../src/dsp/phasor.js';
import { BandPassBank } from '../../src/dsp/simd/band-pass-bank.js';
import { addInChunks, dotsInChunks, energiesInChunks } from '../../src/dsp/simd/chunks.js';
import { CombFinder, UnevenSpectrum } from '../../src/dsp/simd/comb-search.js';
import { joinZigzag, scaleCounts, splitCounts } from '../../src/dsp/simd/counts.js';
import { fastFft } from '../../src/dsp/simd/fast-fft.js';
import { FractionalReader } from '../../src/dsp/simd/fractional-reader.js';
import { chunkPowers, firstAbove, peakOf, weighedPowers } from '../../src/dsp/simd/levels.js';
import { subtractPeriodic } from '../../src/dsp/simd/periodic.js';
import { Vector } from '../../src/dsp/simd/vector.js';
import { withVectors } from '../../src/dsp/simd/workspace.js';
import { quantile } from '../../src/dsp/statistics.js';
import { check, expectNear, noise, range, total } from '../support/kernels.js';

// Each fast kernel against the plain loop that it stands for.

/** Short ones end within a vector, and long ones overflow the kernels' scratch. */
const lengths = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 65_530, max: 70_000 }));

test.each([32, 128, 512])('the FFT of %i points is the sum that defines it', (size) => {
  const turn = (k: number, i: number) => (-2 * Math.PI * k * i) / size;
  const z = noise(2 * size, size);
  const complex = fastFft(size, 'complex');
  complex.data.set(z);
  const spectrum = range(size).flatMap((k) => [
    total(size, (i) => z[2 * i] * Math.cos(turn(k, i)) - z[2 * i + 1] * Math.sin(turn(k, i))),
    total(size, (i) => z[2 * i] * Math.sin(turn(k, i)) + z[2 * i + 1] * Math.cos(turn(k, i))),
  ]);
  expectNear(complex.forward(), spectrum, 1e-4);
  expectNear(
    complex.backward(),
    z.map((value) => size * value),
    1e-3,
  );

  const real = fastFft(size, 'real');
  real.data.set(z.subarray(0, size));
  const half = range(size / 2).flatMap((k) => [
    total(size, (i) => z[i] * Math.cos(turn(k, i))),
    total(size, (i) => z[i] * (k === 0 ? (-1) ** i : Math.sin(turn(k, i)))),
  ]);
  expectNear(real.forward(), half, 1e-4);
});

test('every size of FFT fits in memory at once, and others are refused', () => {
  for (let size = 32; size <= 65_536; size *= 2) {
    for (const kind of ['real', 'complex'] as const) {
      const fft = fastFft(size, kind);
      fft.data.fill(0)[0] = 3;
      expect(fft.forward().at(-2)).toBeCloseTo(3, 4);
    }
  }
  for (const size of [16, 100, 131_072])
    expect(() => fastFft(size, 'real')).toThrow('power of two');
});

test('levels', () => {
  check(lengths, (length) => {
    const [a, b] = [noise(length, 1), noise(length, 2)];
    expect(peakOf(a)).toBe(a.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
    const powers = range(Math.ceil(length / 7)).map((k) => {
      const chunk = a.subarray(7 * k, 7 * k + 7);
      return total(chunk.length, (i) => chunk[i] ** 2) / chunk.length;
    });
    expectNear(chunkPowers(a, 7), powers, 1e-6);
    expectNear(
      weighedPowers([a, b], [2, 0.5], new Float32Array(length)),
      range(length).map((i) => 2 * a[i] ** 2 + 0.5 * b[i] ** 2),
      1e-6,
    );
    a[length >> 1] = NaN;
    expect(peakOf(a)).toBeNaN();
  });
});

test('sums in chunks', () => {
  check(fc.tuple(fc.integer({ min: 1, max: 20 }), fc.constantFrom(4, 12, 32)), ([count, size]) => {
    const [a, b, gains] = [noise(count * size, 1), noise(count * size, 2), noise(count, 3)];
    const over = (from: number, term: (i: number) => number) =>
      range(count).map((k) => total(size - from, (i) => term(k * size + from + i)));
    const [dots, energies] = [new Float64Array(count), new Float64Array(2 * count)];
    dotsInChunks(a, b, dots);
    expectNear(
      dots,
      over(0, (i) => a[i] * b[i]),
      1e-5,
    );
    energiesInChunks(a, energies);
    const plain = [...over(2, (i) => a[i] ** 2), ...over(2, (i) => (a[i] - a[i - 2]) ** 2)];
    expectNear(energies, plain, 1e-5);
    const sums = a.map((value, i) => value + gains[Math.floor(i / size)] * b[i]);
    addInChunks(a, b, gains);
    expectNear(a, sums, 1e-6);
  });
});

test('the bank of band-passes, however its input is cut', () => {
  const cases = fc.record({
    count: fc.integer({ min: 1, max: 6 }),
    highOrder: fc.constantFrom(4, 6),
    cut: fc.integer({ min: 1, max: 2499 }),
  });
  check(cases, ({ count, highOrder, cut }) => {
    const band = { lowHz: 1500, lowOrder: 2, highHz: 12_000, highOrder };
    const channels = range(count).map((c) => noise(2500, c + 1));
    const bank = new BandPassBank(48_000, band, count);
    const passed = channels.map((): number[] => []);
    for (const [from, to] of [
      [0, cut],
      [cut, 2500],
    ]) {
      const pieces = channels.map((samples) => samples.subarray(from, to));
      bank.process(pieces, (c, samples) => passed[c].push(...samples));
    }
    channels.forEach((samples, c) =>
      expectNear(passed[c], new BandPass(48_000, band).process(samples), 1e-5),
    );
  });
});

test('reading between samples', () => {
  const cases = fc.record({
    reach: fc.integer({ min: 2, max: 40 }),
    from: fc.double({ min: 40, max: 50, noNaN: true }),
    step: fc.double({ min: 0.3, max: 16, noNaN: true }),
    count: fc.integer({ min: 1, max: 700 }),
  });
  check(cases, ({ reach, from, step, count }) => {
    const samples = noise(Math.ceil(from + step * count) + 2 * reach, 1);
    const shape = (x: number) => Math.max(0, 1 - Math.abs(x) / reach);
    const out = new Float32Array(count);
    new FractionalReader(reach, shape).read(samples, from, step, out);
    const plain = range(count).map((i) => {
      const [at, first] = [from + i * step, Math.floor(from + i * step) - reach + 1];
      return total(2 * reach, (k) => samples[first + k] * shape(first + k - at)) / reach;
    });
    // Positions are rounded to 1/512 of a sample.
    expectNear(out, plain, 1e-3);
  });
});

test('taking out a periodic signal', () => {
  const sweep = fc.record({
    length: lengths,
    position: fc.double({ min: 0, max: 40_000, noNaN: true }),
    step: fc.double({ min: 0.4, max: 31, noNaN: true }),
  });
  check(fc.array(sweep, { minLength: 1, maxLength: 3 }), (given) => {
    const table = noise(4096, 1);
    const hum = given.flatMap(({ length, position, step }) =>
      range(length).map((i) => {
        const at = position + i * step;
        const [whole, share] = [Math.floor(at), at % 1];
        return (1 - share) * table[whole % 4096] + share * table[(whole + 1) % 4096];
      }),
    );
    const samples = noise(hum.length, 2);
    const plain = samples.map((value, i) => value - hum[i]);
    let to = 0;
    subtractPeriodic(
      samples,
      table,
      given.map(({ length, ...rest }) => ({ ...rest, to: (to += length) })),
    );
    expectNear(samples, plain, 2e-5);
  });
});

test('the phasor is the cosine and the sine', () => {
  const angles = fc.double({ min: -1e4, max: 1e4, noNaN: true });
  check(angles, (rad) => expectNear(phasor(rad), [Math.cos(rad), Math.sin(rad)], 1e-11), 500);
});

test('a quantile found by selection is the one found by sorting', () => {
  const cases = fc.tuple(
    fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 1, maxLength: 1100, size: 'max' }),
    fc.double({ min: 0, max: 1, noNaN: true }),
  );
  check(
    cases,
    ([values, share]) => {
      const [sorted, at] = [[...values].sort((a, b) => a - b), share * (values.length - 1)];
      const plain = (1 - (at % 1)) * sorted[Math.floor(at)] + (at % 1) * sorted[Math.ceil(at)];
      expect(quantile(values, share)).toBeCloseTo(plain, 10);
    },
    100,
  );
});

test.each([1, 40, 41, 64])('the spectrum at %i uneven times reads the nearest samples', (count) => {
  const [size, length, rateHz, startS] = [64, 300, 1000, 0.02];
  const signal = noise(2 * length, 3);
  // They begin before the signal and end after it.
  const timesS = range(size).map((i) => (i * i + 2) / 11_000);
  const weights = [...noise(size, 4)];
  const { bins, scale } = withVectors(() => {
    const spectrum = new UnevenSpectrum(size, Vector.from(timesS), Vector.from(weights));
    return spectrum.transform({ pairs: Vector.from(signal), rateHz, startS }, count);
  });

  const read = range(count).map((i) => {
    const at = Math.min(length - 1, Math.max(0, Math.round((timesS[i] - startS) * rateHz)));
    return [signal[2 * at] * weights[i], signal[2 * at + 1] * weights[i]];
  });
  const plain = range(size).flatMap((k) => {
    const turn = (i: number) => (-2 * Math.PI * k * i) / size;
    return [
      total(count, (i) => read[i][0] * Math.cos(turn(i)) - read[i][1] * Math.sin(turn(i))),
      total(count, (i) => read[i][0] * Math.sin(turn(i)) + read[i][1] * Math.cos(turn(i))),
    ];
  });
  expectNear(bins.view(), plain, 1e-4);
  expect(scale * total(count, (i) => read[i][0] ** 2 + read[i][1] ** 2)).toBeCloseTo(1, 5);
});

test('the best comb is the one whose teeth have the greatest sum of peaks', () => {
  const tooth = fc
    .tuple(fc.nat(140), fc.nat(24))
    .map(([from, width]) => [from, from + width] as const);
  const combs = fc.array(fc.array(tooth, { minLength: 3, maxLength: 3 }), { minLength: 1 });
  const spectrumOf = (size: number) => {
    const fft = fastFft(size, 'complex');
    fft.data.set(noise(2 * size, size));
    const bins = fft.forward();
    const powers = range(size).map((k) => (bins[2 * k] ** 2 + bins[2 * k + 1] ** 2) / size);
    return { bins: fft.vector, scale: 1 / size, powers };
  };
  check(combs, (all) => {
    const finder = new CombFinder(all);
    const fine = spectrumOf(128);
    finder.set(fine);
    const coarse = spectrumOf(32);
    finder.addCoarse(coarse);
    const power = (k: number) => fine.powers[k % 128] + coarse.powers[Math.round(k / 4) % 32];
    expectNear(finder.powers, range(finder.powers.length).map(power), 1e-5);

    const peak = ([from, to]: readonly number[]) =>
      Math.max(...range(to - from + 1).map((k) => power(from + k)));
    const most = Math.max(...all.map((comb) => total(3, (i) => peak(comb[i]))));
    const bins = finder.bestBins();
    expectNear([finder.bestPower(), total(3, (i) => power(bins[i]))], [most, most], 1e-5);
  });
});

test('counts become exactly the numbers that they stand for', () => {
  check(
    fc.tuple(lengths, fc.integer({ min: 1, max: 5 })),
    ([length, channelCount]) => {
      const counts = Int16Array.from(noise(length * channelCount, 1), (value) => 32768 * value);
      counts.set([-32768, 32767].slice(0, counts.length));
      const doubles = scaleCounts(counts, -1 / 3, new Float64Array(counts.length));
      expectNear(
        doubles,
        Float64Array.from(counts, (count) => count * (-1 / 3)),
        0,
      );

      const codes = Array.from(counts, (count) => (count < 0 ? -2 * count - 1 : 2 * count));
      const bytes = Uint8Array.from([...codes, ...codes.map((code) => code >> 8)]);
      expectNear(joinZigzag(bytes, counts.length), counts, 0);

      const channels = range(channelCount).map(() => new Float32Array(length));
      splitCounts(Buffer.concat([Buffer.of(0), Buffer.from(counts.buffer)]).subarray(1), channels);
      channels.forEach((channel, c) =>
        expectNear(
          channel,
          range(length).map((i) => counts[i * channelCount + c] / 32768),
          0,
        ),
      );
    },
    8,
  );
});

test('the first value that reaches a level', () => {
  const values = noise(9000, 1).map(Math.abs);
  check(
    fc.tuple(fc.nat(8999), fc.nat(8999), fc.constantFrom(0.5, 0.9995, 2)),
    ([from, to, least]) => {
      const plain = values.findIndex((value, i) => i >= from && i < to && value >= least);
      expect(Math.min(to, firstAbove(values, from, to, least))).toBe(plain < 0 ? to : plain);
    },
    100,
  );
});
