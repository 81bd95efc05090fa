import { expect, test } from 'vitest';
import { runPipeline } from '../support/pipeline.js';
import { strokesEvery, synthesise } from '../support/signals.js';

test.each([16_000, 48_000, 96_000, 192_000])(
  'at %d Hz arrivals are timed to a fraction of a sample',
  async (rateHz) => {
    const strokes = strokesEvery(0.1 + 0.13 / rateHz, 0.1, 0.95).map((stroke, i) => ({
      ...stroke,
      peak: i % 2 ? 0.2 : -0.05,
    }));
    const found = await runPipeline(synthesise({ durationS: 1.1, rateHz, strokes }), { rateHz });
    const errorsUs = found.map(({ offsetS }, i) => 1e6 * (offsetS - strokes[i].timeS));
    expect(errorsUs).toHaveLength(strokes.length);
    expect(Math.max(...errorsUs.map(Math.abs))).toBeLessThan(60);
    expect(Math.max(...errorsUs) - Math.min(...errorsUs)).toBeLessThan(
      Math.max(2.1, 0.15e6 / rateHz),
    );
  },
);

test('strokes 50 ms apart get a record each, the weaker second one too', async () => {
  const strokes = [0.6, 0.06, 0.6, 0.03].map((peak, i) => ({ timeS: 0.2 + 0.05 * i, peak }));
  const found = await runPipeline(synthesise({ durationS: 0.6, strokes }));
  expect(found.map(({ offsetS }) => offsetS.toFixed(3))).toEqual([
    '0.200',
    '0.250',
    '0.300',
    '0.350',
  ]);
});

test.each([150, 400, 1500, 5000])(
  'a loud tail from %d km does not fire it again, even with no noise',
  async (rangeKm) => {
    const strokes = [{ timeS: 0.1, rangeKm, peak: 0.9, reflection: 0.99 }];
    expect(await runPipeline(synthesise({ durationS: 0.5, strokes, noise: 0 }))).toHaveLength(1);
  },
);

test('the threshold follows the noise', async () => {
  const strokes = [
    { timeS: 0.4, peak: 0.01 },
    { timeS: 0.7, peak: 0.6 },
  ];
  const [quiet, loud] = [2e-4, 1e-2].map((noise) => synthesise({ durationS: 1, strokes, noise }));
  const joined = quiet.map((each, c) => Float32Array.from([...each, ...loud[c]]));
  const found = await runPipeline(joined);
  expect(found.map(({ offsetS }) => offsetS.toFixed(2))).toEqual(['0.40', '0.70', '1.70']);
});

test('a fixed threshold goes by the level of ez alone', async () => {
  const strokes = [0.08, 0.12, -0.12].map((peak, i) => ({
    timeS: 0.1 + 0.2 * i,
    peak,
    reflection: 0,
  }));
  const [ez, bn, be] = synthesise({ durationS: 0.7, strokes });
  const detector = { name: 'threshold', options: { fixedLevel: 0.1 } };
  const found = await runPipeline([bn.map((x) => 5 * x), be, ez], { names: 'bn,be,ez', detector });
  expect(found.map(({ offsetS }) => offsetS.toFixed(2))).toEqual(['0.30', '0.50']);
});

test('a dead ez does not blind it', async () => {
  const samples = synthesise({ durationS: 0.4, strokes: [{ timeS: 0.2 }] });
  samples[0].fill(0);
  const [found] = await runPipeline(samples);
  expect(Math.abs(found.offsetS - 0.2)).toBeLessThan(60e-6);
  expect(found.bearingAmbiguous).toBe(true);
});
