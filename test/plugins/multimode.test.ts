import { expect, test } from 'vitest';
import { BandPass } from '../../src/plugin.js';
import { runPipeline } from '../support/pipeline.js';
import { synthesise, type TestStroke } from '../support/signals.js';

const inverter = { name: 'multimode', options: { guide: 'flat' } };

async function invert(strokes: TestStroke[], rateHz = 48_000) {
  const found = await runPipeline(synthesise({ durationS: 0.4, rateHz, strokes, noise: 4e-5 }), {
    rateHz,
    inverter,
  });
  return found.map(({ tweek }) => tweek);
}

test.each([
  [500, 88, 48_000],
  [1200, 82, 16_000],
  [1500, 101, 44_100],
  [3000, 90, 96_000],
  [7000, 95, 48_000],
])('a mirror guide at %d km, %d km high, sampled at %d Hz', async (rangeKm, heightKm, rateHz) => {
  const [tweek] = await invert([{ timeS: 0.1, rangeKm, heightKm }], rateHz);
  expect(tweek).toMatchObject({ accepted: true, flags: [] });
  expect(Math.abs(tweek!.rangeKm / rangeKm - 1)).toBeLessThan(0.04);
  expect(tweek!.modes.slice(0, 3).map(({ n }) => n)).toEqual([1, 2, 3]);
  for (const mode of tweek!.modes.slice(0, 3))
    expect(Math.abs(mode.heightKm - heightKm)).toBeLessThan(0.25);
});

test('the comb numbers the modes rightly when mode 1 is lost', async () => {
  const band = { lowHz: 3200, lowOrder: 24, highHz: 24_000, highOrder: 2 };
  const [ez] = synthesise({ durationS: 0.4, strokes: [{ timeS: 0.1 }], noise: 0 });
  const [noise] = synthesise({ durationS: 0.4 });
  const filtered = new BandPass(48_000, band).process(ez).map((x, i) => x + noise[i]);
  const [{ tweek }] = await runPipeline([filtered], { names: 'ez', inverter });
  expect(tweek!.modes[0].n).toBe(2);
  expect(Math.abs(tweek!.modes[0].heightKm - 88)).toBeLessThan(1);
});

test('a bare pulse is not a tweek', async () => {
  expect(await invert([{ timeS: 0.1, reflection: 0 }])).toEqual([null]);
});

test.each([-0.02, -0.008, -0.003, 0.004, 0.012, 0.03])(
  'a pulse %d s from a tweek does not claim its tail',
  async (gapS) => {
    const tweeks = await invert([{ timeS: 0.1 }, { timeS: 0.1 + gapS, reflection: 0, peak: 0.2 }]);
    const accepted = tweeks.filter((tweek) => tweek?.accepted);
    expect(accepted.length).toBeLessThanOrEqual(1);
    for (const tweek of accepted) expect(Math.abs(tweek!.rangeKm / 1200 - 1)).toBeLessThan(0.05);
    if (Math.abs(gapS) > 0.006) expect(accepted).toHaveLength(1);
  },
);
