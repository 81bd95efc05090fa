import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BandPass } from '../../src/dsp/butterworth.js';
import { inverseRealFft, realFft } from '../../src/dsp/fft.js';
import { parabolaPeak, shifted } from '../../src/dsp/interpolate.js';
import { minimise } from '../../src/dsp/minimise.js';
import { SampleWindow } from '../../src/dsp/sample-window.js';
import { meanSquare, median, quantile } from '../../src/dsp/statistics.js';

const tone = (cycles: number, length: number, phase = 0) =>
  Float64Array.from({ length }, (_, i) => Math.cos(2 * Math.PI * cycles * i + phase));

test('a cosine has one bin, with its phase, and comes back from it', () => {
  const samples = tone(5 / 64, 64, 0.7);
  const spectrum = realFft(samples).fill(0, 64);
  expect(spectrum[10]).toBeCloseTo(32 * Math.cos(0.7), 9);
  expect(spectrum[11]).toBeCloseTo(32 * Math.sin(0.7), 9);
  inverseRealFft(spectrum).forEach((value, i) => expect(value).toBeCloseTo(samples[i], 9));
});

test.each([
  [1000, -3.01],
  [3000, 0],
  [8000, -3.01],
  [100, -40.02],
])('the Butterworth band passes %d Hz at %d dB', (hz, db) => {
  const filter = new BandPass(48_000, { lowHz: 1000, lowOrder: 2, highHz: 8000, highOrder: 6 });
  const out = filter.process(tone(hz / 48_000, 9600));
  expect(Math.abs(10 * Math.log10(2 * meanSquare(out, 4800)) - db)).toBeLessThan(0.06);
});

test('a fractional shift moves a tone by its phase', () => {
  fc.assert(
    fc.property(fc.double({ min: -20, max: 20, noNaN: true }), (lag) => {
      const moved = shifted(tone(0.3, 200), lag);
      expect(moved[100]).toBeCloseTo(Math.cos(2 * Math.PI * 0.3 * (100 + lag)), 3);
    }),
    { seed: 1 },
  );
});

test('searches find a known extreme', () => {
  const parabola = (x: number) => (x - 0.3) ** 2;
  expect(parabolaPeak(-parabola(-1), -parabola(0), -parabola(1))).toBeCloseTo(0.3, 12);
  expect(minimise(parabola, -4, 9, 40)).toBeCloseTo(0.3, 6);
});

test('quantiles interpolate', () => {
  expect(median([10, 2, 1, 3])).toBe(2.5);
  expect(quantile([0, 10], 0.25)).toBe(2.5);
});

test('a sample window holds what was appended, however it is cut and dropped', () => {
  const step = fc.tuple(fc.nat(20_000), fc.nat(30_000));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      const window = new SampleWindow();
      for (const [length, kept] of steps) {
        window.append(new Float32Array(length).map((_, i) => window.end + i));
        window.dropBefore(window.end - kept);
        const held = window.view(window.start, window.end);
        expect(held.every((value, i) => value === window.start + i)).toBe(true);
      }
      expect(() => window.view(window.start - 1, window.end)).toThrow(RangeError);
    }),
    { seed: 2, numRuns: 30 },
  );
});
