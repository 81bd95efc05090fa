import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KHARKIV, runPipeline, type RunOptions } from '../support/pipeline.js';
import { type Scene, synthesise, type TestStroke } from '../support/signals.js';

const turnDeg = (a: number, b: number) => Math.abs(((a - b + 540) % 360) - 180);

const scene = (stroke: Partial<TestStroke>, rest: Partial<Scene> = {}) =>
  synthesise({ durationS: 0.25, strokes: [{ timeS: 0.1, ...stroke }], ...rest });

const locate = async (samples: Float32Array[], options?: RunOptions) =>
  (await runPipeline(samples, options))[0];

test('the bearing is right all round, for either polarity of stroke, among transmitters', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 0, max: 359 }),
      fc.constantFrom(0.2, -0.2),
      async (bearingDeg, peak) => {
        const found = await locate(scene({ bearingDeg, peak }, { transmitters: true }));
        expect(turnDeg(found.bearingDeg!, bearingDeg)).toBeLessThan(0.3);
        expect(found.bearingAmbiguous).toBe(false);
      },
    ),
    { seed: 4, numRuns: 15 },
  );
});

test('a stroke due north lies on the same meridian, a degree for each 111.3 km', async () => {
  const { location, tweek } = await locate(scene({ bearingDeg: 0 }));
  expect(location!.longitude).toBeCloseTo(KHARKIV.longitude, 1);
  expect(location!.latitude).toBeCloseTo(KHARKIV.latitude + tweek!.rangeKm / 111.33, 1);
});

test('without ez the bearing is ambiguous and no position is guessed', async () => {
  const found = await locate(scene({ bearingDeg: 300 }), { names: 'x,bn,be' });
  expect(found).toMatchObject({
    bearingDeg: expect.closeTo(120, 0),
    bearingAmbiguous: true,
    location: null,
  });
  expect(found.tweek!.accepted).toBe(true);
});

test.each(['e,b,b', 'ez,bn,x'])('the channels %s give no bearing', async (names) => {
  expect(await locate(scene({}), { names })).toMatchObject({
    bearingDeg: null,
    bearingAmbiguous: null,
  });
});

test("a loop that lags by a sample spoils a bearing of 45°, and the channel's delay restores it", async () => {
  const samples = scene({ bearingDeg: 45 }, { lagsS: [0, 0, 1 / 48_000] });
  expect(turnDeg((await locate(samples)).bearingDeg!, 45)).toBeGreaterThan(5);
  expect(
    turnDeg((await locate(samples, { delaysUs: [0, 0, 20.833] })).bearingDeg!, 45),
  ).toBeLessThan(0.2);
});

test('the delay of the channel that times the arrival is taken off the time', async () => {
  const late = await locate(scene({}, { lagsS: [300e-6, 0, 0] }), { delaysUs: [300, 0, 0] });
  expect(late.offsetS).toBeCloseTo((await locate(scene({}))).offsetS, 5);
});

test('polarity, gain and orientation are applied', async () => {
  const [ez, bn, be] = scene({ bearingDeg: 100 });
  const options = { names: 'ez,-bn,be', gains: [1, 1, 0.5], orientationDeg: 25 };
  const found = await locate([ez, bn.map((x) => -x), be.map((x) => x / 2)], options);
  expect(found.bearingDeg).toBeCloseTo(125, 0);
});

test('clipping is reported, and does not pull the bearing toward 45°', async () => {
  const found = await locate(scene({ bearingDeg: 70, peak: 3 }));
  expect(found.record.clippedSpans).not.toHaveLength(0);
  expect(turnDeg(found.bearingDeg!, 70)).toBeLessThan(0.3);
  expect(found.tweek!.modes[0].heightKm).toBeCloseTo(88, 0);
});
