import { expect, test } from 'vitest';
import { Random } from '../../src/dsp/random.js';
import { meanSquare } from '../../src/dsp/statistics.js';
import { DEFAULT_SCENE, type Scene, simulateScene } from '../../src/index.js';
import { planStrokes } from '../../src/simulation/scene.js';
import { FULL_SCALE_PT } from '../../src/simulation/scene-stream.js';

function render(changes: Partial<Scene>) {
  const blocks = [...simulateScene({ ...DEFAULT_SCENE, durationS: 1, ...changes })];
  return {
    strokes: blocks.flatMap(({ strokes }) => strokes),
    channels: blocks[0].channels.map((_, c) => blocks.flatMap(({ channels }) => [...channels[c]])),
  };
}

test('normal numbers have their moments, and neighbouring seeds share nothing', () => {
  const [a, b] = [new Random(1, 0), new Random(1, 1)];
  const pairs = Array.from({ length: 40_000 }, () => [a.normal(), b.normal()]);
  const mean = (of: (x: number, y: number) => number) =>
    pairs.reduce((total, [x, y]) => total + of(x, y), 0) / pairs.length;
  expect(mean((x) => x)).toBeCloseTo(0, 1.5);
  expect(mean((x) => x * x)).toBeCloseTo(1, 1.3);
  expect(mean((x) => x ** 4)).toBeCloseTo(3, 0.5);
  expect(mean((x, y) => x * y)).toBeCloseTo(0, 1.5);
});

test('a seed fixes the scene, and the noise does not move the strokes', () => {
  const scene = { strokesPerMinute: 300, sampleRateHz: 16_000 };
  const first = render(scene);
  expect(first.strokes.length).toBeGreaterThan(0);
  expect(render(scene)).toEqual(first);
  expect(render({ ...scene, noisePt: 9, humPt: 0 }).strokes).toEqual(first.strokes);
  expect(render({ ...scene, seed: 2 }).strokes).not.toEqual(first.strokes);
});

test.each([
  [{ noisePt: 10, humPt: 0 }, 10],
  [{ noisePt: 0, humPt: 50, mainsHz: 60 }, 50],
])('%j has its level', (levels, wantedPt) => {
  const [ez] = render({ strokesPerMinute: 0, ...levels }).channels;
  expect(ez).toHaveLength(48_000);
  expect((FULL_SCALE_PT * Math.sqrt(meanSquare(ez))) / wantedPt).toBeCloseTo(1, 1.5);
});

test('the head points at the stroke, and the tail turns anticlockwise on a circle', () => {
  const cells = [{ rangeKm: 900, bearingDeg: 90, radiusKm: 0 }];
  const { strokes, channels } = render({ cells, strokesPerMinute: 90, noisePt: 0, humPt: 0 });
  const at = Math.round(strokes[0].timeS * 48_000);
  const [ez, north, east] = channels.map((samples) => samples.slice(at));
  const product = (x: number[], y: number[], from: number, to: number, lag = 0) =>
    x.slice(from, to).reduce((total, value, i) => total + value * y[from + i + lag], 0);
  expect(product(ez, north, 0, 10) / product(ez, ez, 0, 10)).toBeCloseTo(1, 1);
  expect(product(east, east, 0, 10)).toBeLessThan(0.01 * product(north, north, 0, 10));
  expect(product(east, east, 960, 1920) / product(north, north, 960, 1920)).toBeCloseTo(1, 1);
  // From pointing east the field turns to the north, by 0.2 rad a sample or more.
  expect(product(east, north, 960, 1920, 1)).toBeGreaterThan(
    0.2 * product(north, north, 960, 1920),
  );
});

test('through a night the strokes keep their rate and their cell, and H rises and falls', () => {
  const cells = [{ rangeKm: 2000, bearingDeg: 359, radiusKm: 100 }];
  const strokes = [...planStrokes({ ...DEFAULT_SCENE, cells, durationS: 8 * 3600, riseKm: 3 })];
  expect(strokes.length / (8 * 3600)).toBeCloseTo(1, 1.3);
  const offsetsKm = strokes.map(({ rangeKm, bearingDeg }) => {
    const angle = ((bearingDeg - 359) * Math.PI) / 180;
    return Math.hypot(rangeKm * Math.cos(angle) - 2000, rangeKm * Math.sin(angle));
  });
  expect(Math.max(...offsetsKm)).toBeCloseTo(100, 0);
  const heightsKm = [0, strokes.length >> 1, -1].map((i) => strokes.at(i)!.referenceHeightKm);
  [88, 91, 88].forEach((km, i) => expect(heightsKm[i]).toBeCloseTo(km, 1));
});

test('an endless scene streams', () => {
  const stream = simulateScene({ ...DEFAULT_SCENE, durationS: Infinity, fields: ['b'] });
  for (let i = 0; i < 5; i++) expect(stream.next().value?.channels[0]).toHaveLength(4800);
});
