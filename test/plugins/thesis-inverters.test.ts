import { describe, expect, test } from 'vitest';
import { modelTweek } from '../../src/index.js';
import { hopDelayS } from '../../src/plugins/inverter/reflections/sky-waves.js';
import {
  ARRIVAL_S,
  fieldRecord,
  invertWith,
  RECORD_S,
  registry,
} from '../support/field-records.js';
import { synthesise, type TestStroke } from '../support/signals.js';

const FLAT = { guide: 'flat' };

/** A tweek made of mirror images of the stroke, which shares nothing with the product's model. */
function mirrored(stroke: Partial<TestStroke>, rateHz = 48_000) {
  const strokes = [{ timeS: ARRIVAL_S, ...stroke }];
  const [ez] = synthesise({ durationS: RECORD_S, rateHz, strokes, noise: 4e-5 });
  return fieldRecord([ez], rateHz);
}

describe.each([
  ['phase', 1200, 84, 48_000],
  ['phase', 4000, 96, 16_000],
  ['frequency', 700, 84, 44_100],
  ['frequency', 4000, 96, 16_000],
  ['interference', 2500, 92, 48_000],
  ['reflections', 200, 78, 48_000],
  ['reflections', 800, 96, 96_000],
])('%s in a mirror guide', (name, rangeKm, heightKm, rateHz) => {
  test(`${rangeKm} km long and ${heightKm} km high, at ${rateHz} Hz`, async () => {
    const options = name === 'reflections' ? { ...FLAT, scaleHeightKm: 0 } : FLAT;
    const tweek = await invertWith(name, mirrored({ rangeKm, heightKm }, rateHz), options);
    expect(tweek?.flags).toEqual([]);
    expect(Math.abs(tweek!.rangeKm / rangeKm - 1)).toBeLessThan(0.04);
    expect(Math.abs(tweek!.modes[0].heightKm - heightKm)).toBeLessThan(0.4);
  });
});

test.each(['multimode', 'phase', 'frequency', 'interference', 'reflections'])(
  '%s shortens the range for the longer way round a curved Earth',
  async (name) => {
    const record = mirrored({ rangeKm: name === 'reflections' ? 700 : 2500 });
    const [flat, curved] = await Promise.all(
      ['flat', 'curved'].map((guide) => invertWith(name, record, { guide })),
    );
    expect(curved!.rangeKm).toBeLessThan(0.998 * flat!.rangeKm);
    expect(curved!.rangeKm).toBeGreaterThan(0.85 * flat!.rangeKm);
  },
);

test('a hop over the sphere is as long as its two chords', () => {
  const angle = 1000 / 6371 / 4;
  const chordKm = Math.hypot(6461 * Math.sin(angle), 6461 * Math.cos(angle) - 6371);
  const delayS = hopDelayS(2, { rangeKm: 1000, heightKm: 90 }, true);
  expect(delayS * 299_792.458).toBeCloseTo(4 * chordKm - 1000, 6);
});

test.each([
  ['phase', 250, 'too-near'],
  ['interference', 700, 'few-beats'],
  ['reflections', 1500, 'too-far'],
])('%s says that %d km is out of its reach', async (name, rangeKm, flag) => {
  const { vertical, across, along } = modelTweek(
    { rangeKm, referenceHeightKm: 88, scaleHeightKm: 1.67 },
    { sampleRateHz: 48_000, frameCount: 5376, arrivalSample: 768 },
  );
  const tweek = await invertWith(name, fieldRecord([vertical, across, along]), FLAT);
  expect(tweek?.flags).toContain(flag);
});

test('reflections needs no tail', async () => {
  const record = mirrored({ rangeKm: 300, heightKm: 72, reflection: 0.45 });
  const tweek = await invertWith('reflections', record, { ...FLAT, scaleHeightKm: 0 });
  expect(tweek?.flags).toEqual(['height-limit']);
  expect(Math.abs(tweek!.rangeKm - 300)).toBeLessThan(15);
  expect(Math.abs(tweek!.modes[0].heightKm - 72)).toBeLessThan(1);
});

test("frequency keeps the modes that are asked for, and Ohya's variant only the first", async () => {
  const record = mirrored({ rangeKm: 1500 });
  const modesWith = async (options: object) =>
    (await invertWith('frequency', record, { ...FLAT, ...options }))?.modes.map(({ n }) => n);
  expect(await modesWith({})).toEqual(expect.arrayContaining([1, 2, 3]));
  expect(await modesWith({ mode: 2 })).toEqual([2]);
  expect(await modesWith({ variant: 'ohya' })).toEqual([1]);
  const options = { variant: 'ohya', mode: 2 };
  expect(() => registry.resolve('inverter', { name: 'frequency', options })).toThrow(/mode 1 only/);
});
