import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runPipeline } from '../support/pipeline.js';
import { strokesEvery, synthesise } from '../support/signals.js';

const strokes = strokesEvery(0.37, 0.05, 2.9);
const samples = synthesise({ durationS: 3, strokes, mainsHz: () => 50.02 });

test('Records and Solutions do not depend on the size of the blocks', async () => {
  const whole = await runPipeline(samples, { blockFrames: 1e9 });
  expect(whole).toHaveLength(strokes.length);
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 2, max: 70_000 }), async (blockFrames) => {
      expect(JSON.stringify(await runPipeline(samples, { blockFrames }))).toBe(
        JSON.stringify(whole),
      );
    }),
    { seed: 3, numRuns: 5, examples: [[1], [4097]] },
  );
});

test('a Record has its pre-history, its tail, its neighbours and an exact time', async () => {
  const startUs = 1_408_395_600_000_001;
  const pair = synthesise({ durationS: 0.5, strokes: [{ timeS: 0.2 }, { timeS: 0.25 }] });
  const [{ record, offsetS }] = await runPipeline(pair, { startUs, names: 'x,bn,be' });
  expect(record.timeUs).toBe(startUs + Math.round(offsetS * 1e6));
  expect(record.waveforms.map(({ input, counts }) => [input, counts.length])).toEqual([
    [1, 5376],
    [2, 5376],
  ]);
  expect(Math.floor(record.arrivalSample)).toBe(768);
  expect(record.otherArrivalSamples).toEqual([expect.closeTo(record.arrivalSample + 2400, 0)]);
});

test('strokes at the very ends get shorter Records', async () => {
  const ends = synthesise({ durationS: 0.6, strokes: [{ timeS: 0.003 }, { timeS: 0.597 }] });
  const found = await runPipeline(ends);
  expect(found.map(({ offsetS }) => offsetS.toFixed(3))).toEqual(['0.003', '0.597']);
  expect(found.map(({ tweek }) => tweek?.accepted ?? false)).toEqual([true, false]);
});

test('samples that are not numbers do not poison what follows', async () => {
  const broken = samples.map((each) => each.slice());
  broken[0].fill(NaN, 30_000, 30_010);
  broken[1][60_000] = Infinity;
  const tweeks = (await runPipeline(broken)).filter(({ tweek }) => tweek?.accepted);
  expect(tweeks.map(({ offsetS }) => offsetS.toFixed(3))).toEqual(
    strokes.map(({ timeS }) => timeS.toFixed(3)),
  );
});

test.each([0, 1, 100, 200_000])('%d frames of silence give no events', async (frames) => {
  expect(await runPipeline([new Float32Array(frames).fill(0.01)], { names: 'e' })).toEqual([]);
});

test.each([
  [
    'conditioner',
    { process: () => [], flush: () => [] },
    /conditioner "odd" failed: it must return/,
  ],
  [
    'detector',
    { process: () => [{ sample: 5 }], flush: () => [] },
    /detector "odd" failed: .* out of order/,
  ],
])('a %s that breaks its contract is named', async (kind, stage, why) => {
  const plugins = [{ kind, name: 'odd', version: '1.0.0', create: () => stage }];
  await expect(runPipeline(samples, { plugins, [kind]: { name: 'odd' } })).rejects.toThrow(why);
});
