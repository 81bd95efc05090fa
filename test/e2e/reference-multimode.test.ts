import { expect, test } from 'vitest';
import { clearTweeks, scoreScene } from '../support/reference.js';

const MULTIMODE = ['--inverter', 'multimode'];

test('a quiet night', async (ctx) => {
  const score = await scoreScene(ctx, 'night-quiet', ...MULTIMODE);
  expect(score.found).toBeGreaterThanOrEqual(0.99);
  expect(score.reported).toBeLessThanOrEqual(1.05 * score.strokes);
  expect(score.onsetErrorUs).toBeLessThanOrEqual(60);
  expect(score.bearingErrorDeg).toBeLessThanOrEqual(1);
  expect(score.yield).toBeGreaterThanOrEqual(0.6);
  expect(score.h1ErrorKm).toBeLessThanOrEqual(0.8);
  expect(score.rangeErrorPct).toBeLessThanOrEqual(15);
});

test.for(['night-urban', 'day-urban'])('%s', async (scene, ctx) => {
  const score = await scoreScene(ctx, scene, ...MULTIMODE);
  expect(score.found).toBeGreaterThanOrEqual(0.97);
  expect(score.onsetErrorUs).toBeLessThanOrEqual(60);
  expect(score.bearingErrorDeg).toBeLessThanOrEqual(1.5);
  expect(score.falseTweeks).toBeLessThanOrEqual(3);
});

test('Marion Island', async (ctx) => {
  const tweeks = await clearTweeks(ctx, '2013-122-030748.wav', ...MULTIMODE);
  const right = tweeks.filter((tweek) => Math.abs(tweek?.modes[0].heightKm - 88.5) <= 2);
  expect(right.length).toBeGreaterThanOrEqual(6);
});

test('one channel with several modes', async (ctx) => {
  const tweeks = await clearTweeks(ctx, 'mono-multimode.wav', ...MULTIMODE);
  expect(tweeks.map((tweek) => tweek?.modes.length >= 2)).toEqual([true, true, true, true]);
});
