import { expect, test } from 'vitest';
import { parseChannels } from '../../src/index.js';
import { runPipeline } from '../support/pipeline.js';
import { synthesise } from '../support/signals.js';

const samples = synthesise({ durationS: 0.3, strokes: [{ timeS: 0.1 }] });
const one = { n: 1, cutoffHz: 1700 };

async function solve(invert: () => unknown, limits?: object) {
  const plugins = [{ kind: 'inverter', name: 'mine', version: '1.0.0', invert }];
  return (await runPipeline(samples, { plugins, inverter: { name: 'mine' }, limits }))[0];
}

test('the core completes and accepts the smallest result', async () => {
  const { tweek, location } = await solve(async () => ({ rangeKm: 1234, modes: [one] }));
  expect(tweek).toEqual({
    inverter: 'mine',
    accepted: true,
    flags: [],
    rangeKm: 1234,
    rangeErrorKm: null,
    modes: [{ ...one, heightKm: expect.closeTo(88.174, 3), heightErrorKm: null }],
    profile: null,
  });
  expect(location).not.toBeNull();
});

test('modes are sorted, and give errors and a profile', async () => {
  const modes = [
    { n: 2, cutoffHz: 3379.54 },
    { n: 1, cutoffHz: 1667.61, cutoffErrorHz: 1.668 },
  ];
  const { tweek } = await solve(() => ({ rangeKm: 1000, modes }));
  expect(tweek!.modes[0].heightErrorKm).toBeCloseTo(0.09, 3);
  expect(tweek!.profile!.referenceHeightKm).toBeCloseTo(88, 2);
});

test("the thesis's limits are a preset, narrower than the default", async () => {
  const far = () => ({ rangeKm: 8000, modes: [{ n: 1, cutoffHz: 1520 }] });
  expect((await solve(far)).tweek!.accepted).toBe(true);
  const strict = await solve(far, { preset: 'thesis' });
  expect(strict.tweek).toMatchObject({ accepted: false, flags: ['range-limit', 'height-limit'] });
  expect(strict.location).toBeNull();
  expect((await solve(far, { preset: 'thesis', maxRangeKm: 9000 })).tweek!.flags).toEqual([
    'height-limit',
  ]);
  await expect(solve(far, { minRangeKm: 20_000 })).rejects.toThrow(/would accept nothing/);
});

test.each([
  [() => ({ rangeKm: NaN, modes: [one] }), /bad rangeKm/],
  [() => ({ rangeKm: 1000, modes: [] }), /bad modes/],
  [() => ({ rangeKm: 1000, modes: [one, one] }), /repeated/],
  [() => undefined, /bad result/],
  [() => Promise.reject(new Error('oops')), /inverter "mine" failed: oops/],
])(
  'nonsense from an inverter fails that record, and keeps its bearing (%#)',
  async (invert, why) => {
    const { tweek, failure, bearingDeg } = await solve(invert);
    expect(tweek).toBeNull();
    expect(failure).toMatch(why);
    expect(bearingDeg).toBeCloseTo(60, 0);
  },
);

test.each([
  [['ez', 'hx'], {}, /"hx" is not a channel name/],
  [['ez', '-EZ'], {}, /ez twice/],
  [['x'], {}, /nothing to analyse/],
  [['ez', 'bn'], { delaysUs: [1] }, /2 channels but 1 delays/],
  [['ez'], { delaysUs: [NaN] }, /delay of NaN/],
  [['ez'], { gains: [0] }, /gain of 0/],
])('the channels %j %j are refused', (names, extras, why) => {
  expect(() => parseChannels(names, extras)).toThrow(why);
});
