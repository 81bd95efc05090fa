import { describe, expect, test } from 'vitest';
import { randomPath, solvePath } from '../support/full-wave/paths.js';
import { modeHeightKm } from '../support/full-wave/reflection.js';
import { scoreStrokes, spreadRangesKm } from '../support/full-wave/scene.js';
import { runPipeline } from '../support/pipeline.js';
import { synthesise, type TestStroke } from '../support/signals.js';

const flat = { name: 'coherent', options: { guide: 'flat' } };

async function invert(strokes: TestStroke[], rateHz = 48_000) {
  const samples = synthesise({ durationS: 0.4, rateHz, strokes, noise: 4e-5 });
  return (await runPipeline(samples, { rateHz, inverter: flat })).map(({ tweek }) => tweek);
}

test.each([
  [800, 88, 48_000],
  [1200, 82, 16_000],
  [1500, 101, 44_100],
  [3000, 90, 192_000],
  [7000, 95, 48_000],
])('a mirror guide at %d km, %d km high, sampled at %d Hz', async (rangeKm, heightKm, rateHz) => {
  const [tweek] = await invert([{ timeS: 0.1, rangeKm, heightKm }], rateHz);
  expect(tweek).toMatchObject({ accepted: true, flags: [] });
  expect(Math.abs(tweek!.rangeKm / rangeKm - 1)).toBeLessThan(0.025);
  expect(tweek!.modes.slice(0, 3).map(({ n }) => n)).toEqual([1, 2, 3]);
  for (const mode of tweek!.modes.slice(0, 3))
    expect(Math.abs(mode.heightKm - heightKm)).toBeLessThan(0.25);
});

test.each([-0.02, -0.008, -0.003, 0.004, 0.012, 0.03])(
  'a pulse %d s from a tweek does not claim its tail',
  async (gapS) => {
    const tweeks = await invert([{ timeS: 0.1 }, { timeS: 0.1 + gapS, reflection: 0, peak: 0.2 }]);
    const accepted = tweeks.filter((tweek) => tweek?.accepted);
    // A pulse just before the arrival hides whether the band was quiet, which is a doubt.
    expect(accepted).toHaveLength(gapS < 0 && gapS > -0.01 ? 0 : 1);
    for (const tweek of accepted) expect(Math.abs(tweek!.rangeKm / 1200 - 1)).toBeLessThan(0.025);
  },
);

test('two tweeks 25 ms apart are each given their own range', async () => {
  const tweeks = await invert([
    { timeS: 0.1, rangeKm: 900 },
    { timeS: 0.125, rangeKm: 2000 },
  ]);
  expect(tweeks.map((tweek) => tweek?.accepted && Math.round(tweek.rangeKm / 100))).toEqual([
    9, 20,
  ]);
});

test('of two tails from one head it gives either, and doubts when they nearly tie', async () => {
  const tweeks = [];
  for (let peak = 0.05; peak < 0.085; peak += 0.002) {
    const near = { timeS: 0.1, rangeKm: 1500, heightKm: 84, peak: 0.1 };
    tweeks.push((await invert([near, { timeS: 0.1, rangeKm: 2400, heightKm: 96, peak }]))[0]!);
  }
  expect(tweeks.filter(({ flags }) => flags.includes('near-tie'))).not.toEqual([]);
  for (const { rangeKm, modes } of tweeks.filter(({ accepted }) => accepted)) {
    const [trueKm, heightKm] = rangeKm < 2000 ? [1500, 84] : [2400, 96];
    expect(Math.abs(rangeKm / trueKm - 1)).toBeLessThan(0.04);
    expect(Math.abs(modes[0].heightKm - heightKm)).toBeLessThan(1);
  }
});

describe('on full-wave paths that it was not fitted to', () => {
  test.each([
    [82, 0.72, 67, 50, [88.46, 87.26, 86.66]],
    [85, 0.63, 45, 44, [92.32, 91.18, 90.65]],
    [87, 0.66, -58, 55, [95.5, 94.27, 93.68]],
  ])(
    "the solver's heights for h′ = %d and β = %d are another code's",
    (hPrimeKm, betaPerKm, dipDeg, fieldUt, heightsKm) => {
      const path = {
        hPrimeKm,
        betaPerKm,
        dipDeg,
        fieldUt,
        headingDeg: 0,
        groundSiemensPerM: 0.003,
      };
      heightsKm.forEach((km, i) =>
        expect(Math.abs(modeHeightKm(path, i + 1) - km)).toBeLessThan(0.12),
      );
    },
  );

  test('north and south, with named loops, unnamed channels and ez alone', async () => {
    const strokes = [randomPath(200), { ...randomPath(201), dipDeg: -60 }].flatMap((path, i) =>
      solvePath(path, spreadRangesKm(15, i)),
    );
    const score = (names: string) =>
      scoreStrokes(strokes, { names, inverter: { name: 'coherent' } });
    for (const names of ['ez,bn,be', 'e,b,b']) {
      const { accepted, wild, rangePct, heightsKm } = await score(names);
      expect(accepted).toBeGreaterThanOrEqual(0.9);
      expect(wild).toBe(0);
      expect(rangePct.error).toBeLessThan(2.5);
      // Only named loops show how the path mixes the polarisations.
      expect(heightsKm[0].error).toBeLessThan(names === 'e,b,b' ? 0.2 : 0.12);
    }
    const alone = await score('ez,x,x');
    expect(alone.accepted).toBeGreaterThanOrEqual(0.8);
    // Two paths say little of the error from ez, which varies much with the path; its bars must still hold.
    expect(alone.rangePct.within2).toBeGreaterThanOrEqual(0.75);
    expect(alone.heightsKm[0].within2).toBeGreaterThanOrEqual(0.75);
  }, 180_000);
});
