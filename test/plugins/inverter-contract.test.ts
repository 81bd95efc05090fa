// What every built-in inverter owes, whatever its method.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type FieldRecord, modelTweek, type Tweek } from '../../src/index.js';
import {
  ARRIVAL_S,
  fieldRecord,
  invertWith,
  RECORD_S,
  registry,
} from '../support/field-records.js';
import { random } from '../support/signals.js';

const RATE_HZ = 48_000;
const ARRIVAL = ARRIVAL_S * RATE_HZ;
const FRAMES = Math.round(RECORD_S * RATE_HZ);
const NOISE = 2e-4;
/** Within the reach of each method. */
const rangeFor = (name: string) => (name === 'reflections' ? 600 : 1800);

function signal(of: (delayS: number, channel: number) => number, seed = 1, noise = NOISE) {
  const { normal } = random(seed);
  return fieldRecord(
    [0, 1, 2].map((c) =>
      Array.from({ length: FRAMES }, (_, i) => of((i - ARRIVAL) / RATE_HZ, c) + noise * normal()),
    ),
  );
}

/** A stroke due east, whose field across the path therefore points south. */
function tweek(rangeKm: number, sampleRateHz = RATE_HZ) {
  const { vertical, across, along } = modelTweek(
    { rangeKm, referenceHeightKm: 88, scaleHeightKm: 1.67 },
    {
      sampleRateHz,
      frameCount: Math.round(RECORD_S * sampleRateHz),
      arrivalSample: ARRIVAL_S * sampleRateHz,
    },
  );
  const { normal } = random(7);
  const gain = 0.3 / Math.max(...vertical.map(Math.abs));
  const channels = [vertical, across, along].map((field, c) =>
    field.map((value) => (c === 0 ? gain : -gain) * value + NOISE * normal()),
  );
  return fieldRecord(channels, sampleRateHz);
}

function changed(record: FieldRecord, change: (samples: Float64Array, c: number) => Float64Array) {
  const channels = record.channels.map((each, c) => ({
    ...each,
    samples: change(each.samples, c),
  }));
  return { ...record, channels };
}

function clipped(record: FieldRecord, gain: number): FieldRecord {
  const over = (i: number) =>
    record.channels.some(({ samples }) => Math.abs(gain * samples[i]) >= 1);
  const clippedSpans: { from: number; to: number }[] = [];
  for (let i = 0; i < FRAMES; i++) {
    if (over(i) && clippedSpans.at(-1)?.to === i) clippedSpans.at(-1)!.to++;
    else if (over(i)) clippedSpans.push({ from: i, to: i + 1 });
  }
  const held = changed(record, (samples) =>
    samples.map((x) => Math.max(-1, Math.min(1, gain * x))),
  );
  return { ...held, clippedSpans };
}

const circular = (phase: number, channel: number) =>
  0.05 * Math.cos(phase + (channel * Math.PI) / 2);

/** Eckersley's law, t = D/√f, passing `startHz` at the arrival. */
function whistler(dispersion: number, startHz: number) {
  const startS = dispersion / Math.sqrt(startHz);
  return signal((t, c) => circular((-2 * Math.PI * dispersion ** 2) / (startS + t), c));
}

const BAD_RECORDS: Record<string, (good: FieldRecord) => FieldRecord[]> = {
  noise: () => [1, 2, 3, 4, 5, 6].map((seed) => signal(() => 0, seed)),
  silence: () => [signal(() => 0, 1, 0), signal(() => 0.25, 1, 0)],
  'a click': () => [NOISE, 0].map((noise) => signal((t) => (t === 0 ? 0.5 : 0), 1, noise)),
  'a tone': () =>
    [1700, 1750, 3400].flatMap((hz) => [
      signal((t, c) => circular(2 * Math.PI * hz * t, c)),
      signal((t, c) => (t < 0 ? 0 : circular(2 * Math.PI * hz * t, c))),
    ]),
  'a whistler': () => [
    whistler(5, 4000),
    whistler(15, 3000),
    whistler(20, 2200),
    whistler(60, 2000),
  ],
  'a heavily clipped record': (good) => [clipped(good, 100), clipped(good, 3000)],
  'a cut-off record': (good) =>
    [0, 1, ARRIVAL, ARRIVAL + 1, ARRIVAL + 40, ARRIVAL + 150, ARRIVAL + 300].map((length) =>
      changed(good, (samples) => samples.slice(0, length)),
    ),
  'samples that are no numbers': (good) => [
    changed(good, (samples) => samples.map(() => NaN)),
    changed(good, (samples) => samples.slice().fill(NaN, ARRIVAL + 200, ARRIVAL + 201)),
    changed(good, (samples) => samples.slice().fill(Infinity, ARRIVAL + 200, ARRIVAL + 210)),
  ],
  'too low a rate': () => [1000, 3000].map((rateHz) => tweek(1500, rateHz)),
  'no channels': (good) => [{ ...good, channels: [] }],
};

function expectSame(result: Tweek | null, wanted: Tweek) {
  expect(result?.flags).toEqual(wanted.flags);
  expect(result!.modes.map(({ n }) => n)).toEqual(wanted.modes.map(({ n }) => n));
  expect(result!.rangeKm / wanted.rangeKm).toBeCloseTo(1, 3);
  expect(result!.rangeErrorKm! / wanted.rangeErrorKm!).toBeCloseTo(1, 2);
  result!.modes.forEach(({ heightKm }, i) =>
    expect(heightKm).toBeCloseTo(wanted.modes[i].heightKm, 2),
  );
}

describe.each(registry.list('inverter').map(({ name }) => name))('%s', async (name) => {
  const FLAT = { guide: 'flat' };
  const good = tweek(rangeFor(name));
  const wanted = (await invertWith(name, good, FLAT))!;
  const holds = <T>(values: fc.Arbitrary<T>, change: (value: T) => FieldRecord) =>
    fc.assert(
      fc.asyncProperty(values, async (value) =>
        expectSame(await invertWith(name, change(value), FLAT), wanted),
      ),
      { seed: 1, numRuns: 8 },
    );

  test('measures a model tweek within its errors, and leaves the record alone', async () => {
    expect(wanted.flags).toEqual([]);
    expect(Math.abs(wanted.rangeKm - rangeFor(name))).toBeLessThan(2 * wanted.rangeErrorKm!);
    expect(Math.abs(wanted.modes[0].heightKm - 89.887)).toBeLessThan(
      2 * wanted.modes[0].heightErrorKm!,
    );
    expect(good).toEqual(tweek(rangeFor(name)));
  });

  test.each(Object.keys(BAD_RECORDS))('%s gives null or a flag', async (kind) => {
    for (const [i, record] of BAD_RECORDS[kind](good).entries()) {
      for (const channels of [record.channels, record.channels.slice(0, 1)]) {
        for (const options of [{}, FLAT]) {
          const result = await invertWith(name, { ...record, channels }, options);
          expect(
            result?.accepted ? result : null,
            `case ${i} in ${channels.length} channels`,
          ).toBeNull();
        }
      }
    }
  });

  test('gain and polarity change nothing', () =>
    holds(fc.tuple(fc.integer({ min: -60, max: 60 }), fc.constantFrom(1, -1)), ([tenths, sign]) =>
      changed(good, (samples) => samples.map((x) => sign * 10 ** (tenths / 10) * x)),
    ));

  // The pre-history grows or shrinks at its far end, so the tail and what precedes it stay the same.
  test('a shift in time changes nothing', () =>
    holds(fc.tuple(fc.integer({ min: 0, max: 40 }), fc.maxSafeNat()), ([frames, timeUs]) => ({
      ...changed(good, (samples) => samples.slice(frames)),
      arrivalSample: ARRIVAL - frames,
      timeUs,
    })));

  test('turning the loops changes only the bearing', async () => {
    const turned = (deg: number) => {
      const [cos, sin] = [Math.cos((deg * Math.PI) / 180), Math.sin((deg * Math.PI) / 180)];
      const [, north, east] = good.channels.map(({ samples }) => samples);
      return changed(good, (samples, c) =>
        samples.map((x, i) => [x, cos * x - sin * east[i], sin * north[i] + cos * x][c]),
      );
    };
    await holds(fc.integer({ min: 1, max: 359 }), turned);
    const { plugin, options } = registry.resolve('locator', { name: 'umov-poynting' });
    expect((await plugin.locate(turned(130), options, wanted))?.bearingDeg).toBeCloseTo(220, -0.5);
  });
});
