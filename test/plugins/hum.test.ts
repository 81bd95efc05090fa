import { expect, test } from 'vitest';
import { meanSquare, median } from '../../src/plugin.js';
import hum from '../../src/plugins/conditioner/hum/index.js';
import { runPipeline } from '../support/pipeline.js';
import { strokesEvery, synthesise } from '../support/signals.js';

const NOISE = 2e-4;

function cancel(samples: Float32Array, sampleRateHz = 48_000) {
  const canceller = hum.create({ sampleRateHz, fields: ['ez'] }, hum.options!.parse({}));
  return Float32Array.from([...canceller.process([samples])[0], ...canceller.flush()[0]]);
}

/** The rms of each tenth of a second, over that of the noise. */
function levels(samples: Float32Array, rateHz = 48_000) {
  const step = rateHz / 10;
  return Array.from(
    { length: samples.length / step },
    (_, i) => Math.sqrt(meanSquare(samples, i * step, (i + 1) * step)) / NOISE,
  );
}

const durationS = 6;
const noise = NOISE / 4;
const strokes = strokesEvery(0.41, 0.1, 5.8);
const clean = await runPipeline(synthesise({ durationS, strokes, noise }));

test.each([
  ['sweeps from 49.75 to 50.25 Hz', (t: number) => 49.75 + (0.5 * t) / durationS],
  ['swings between 49.75 and 50.25 Hz', (t: number) => 50 + 0.25 * Math.sin(t)],
  ['is 60 Hz', () => 60.03],
])('when the mains %s there are no false tweeks and the heights hold', async (_, mainsHz) => {
  const found = await runPipeline(
    synthesise({ durationS, strokes, noise, mainsHz, transmitters: true }),
  );
  expect(clean).toHaveLength(strokes.length);
  expect(found).toHaveLength(strokes.length);
  expect(found.every(({ tweek }) => tweek!.accepted)).toBe(true);
  const shiftsKm = found.map(
    ({ tweek }, i) => tweek!.modes[0].heightKm - clean[i].tweek!.modes[0].heightKm,
  );
  expect(Math.abs(median(shiftsKm))).toBeLessThan(0.05);
  expect(Math.sqrt(meanSquare(shiftsKm))).toBeLessThan(0.15);
});

test('a file full of hum triggers nothing, not even while the canceller settles', async () => {
  expect(await runPipeline(synthesise({ durationS: 3, mainsHz: () => 49.9 }))).toEqual([]);
});

test.each([16_000, 44_100, 192_000])(
  'at %d Hz the hum is down to the noise from the first sample to the last',
  (rateHz) => {
    const [ez] = synthesise({ durationS: 2, rateHz, mainsHz: (t) => 50.1 - 0.02 * t });
    expect(Math.min(...levels(ez, rateHz))).toBeGreaterThan(100);
    const out = cancel(ez, rateHz);
    expect(out).toHaveLength(ez.length);
    expect(Math.max(...levels(out, rateHz))).toBeLessThan(1.25);
  },
);

test('the hum is found again after a jump, and when it starts late', () => {
  const parts = [undefined, () => 50, () => 59.9].map(
    (mainsHz, seed) => synthesise({ durationS: 3, mainsHz, seed })[0],
  );
  const after = levels(cancel(Float32Array.from(parts.flatMap((part) => [...part]))));
  expect(Math.max(...after.slice(45, 59), ...after.slice(61))).toBeLessThan(1.25);
});

test('without hum the samples pass untouched', () => {
  const [ez] = synthesise({ durationS: 3, strokes: strokesEvery(0.1, 0.1, 2.9) });
  expect(cancel(ez).every((value, i) => value === ez[i])).toBe(true);
});
