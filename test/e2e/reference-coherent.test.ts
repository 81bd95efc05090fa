import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { median } from '../../src/plugin.js';
import { cli, parseLines, scratch } from '../support/cli.js';
import { needs, sharedPath } from '../support/needs.js';
import { clearTweeks, scoreScene } from '../support/reference.js';

const file = scratch();

async function acceptedIn(path: string) {
  const { code, stdout } = await cli('analyze', path, '--format', 'ndjson');
  expect(code).toBe(0);
  return parseLines(stdout).filter(({ tweek }) => tweek?.accepted);
}

test.for([
  ['night-quiet', 0.9],
  ['night-urban', 0.85],
] as const)('the default inverter on %s', async ([scene, leastYield], ctx) => {
  const score = await scoreScene(ctx, scene);
  expect(score.yield).toBeGreaterThanOrEqual(leastYield);
  expect(score.rangeErrorPct).toBeLessThanOrEqual(2.5);
  expect(Math.abs(score.rangeBiasPct)).toBeLessThanOrEqual(1.5);
  expect(score.h1ErrorKm).toBeLessThanOrEqual(0.12);
  expect(Math.max(score.h2ErrorKm, score.h3ErrorKm)).toBeLessThanOrEqual(0.15);
  expect(score.threeModes).toBeGreaterThanOrEqual(0.75);
  expect(score.wild).toBeLessThanOrEqual(0.01);
  expect(score.falseTweeks).toBeLessThanOrEqual(3);
  for (const quantity of ['range', 'h1']) {
    expect(score[`${quantity}Within1Sigma`]).toBeGreaterThanOrEqual(0.55);
    expect(score[`${quantity}Within1Sigma`]).toBeLessThanOrEqual(0.85);
    expect(score[`${quantity}Within2Sigma`]).toBeGreaterThanOrEqual(0.88);
  }
});

test('with ez alone', async (ctx) => {
  const score = await scoreScene(ctx, 'night-quiet', '--channels', 'ez,x,x');
  expect(score.yield).toBeGreaterThanOrEqual(0.8);
  expect(score.rangeErrorPct).toBeLessThanOrEqual(4);
  expect(score.h1ErrorKm).toBeLessThanOrEqual(0.3);
  expect(score.wild).toBeLessThanOrEqual(0.03);
});

test('by day', async (ctx) => {
  expect((await scoreScene(ctx, 'day-urban')).falseTweeks).toBeLessThanOrEqual(2);
});

test('the tweeks of one storm at Marion Island agree', async (ctx) => {
  const tweeks = (await clearTweeks(ctx, '2013-122-030748.wav')).filter(Boolean);
  const rangesKm = tweeks.map(({ rangeKm }) => rangeKm);
  const heightsKm = tweeks.map(({ modes }) => modes[0].heightKm);
  expect(tweeks.length).toBeGreaterThanOrEqual(9);
  for (const km of rangesKm) expect(Math.abs(km / median(rangesKm) - 1)).toBeLessThanOrEqual(0.05);
  for (const km of heightsKm) expect(Math.abs(km - median(heightsKm))).toBeLessThanOrEqual(0.3);
});

test('the clear tweeks of a real single channel have two modes or more', async (ctx) => {
  const tweeks = await clearTweeks(ctx, 'mono-multimode.wav');
  expect(tweeks.map((tweek) => tweek?.modes.length >= 2)).toEqual([true, true, true, true]);
});

test('a whistler is no tweek', async (ctx) => {
  expect(await acceptedIn(sharedPath(ctx, 'data/real/whistler-only.wav'))).toEqual([]);
});

test('real atmospherics by day are no tweeks', async (ctx) => {
  const { status } = spawnSync('sox', [
    '-R',
    sharedPath(ctx, 'data/real/day-sferics.ogg'),
    file('day.wav'),
  ]);
  needs(ctx, status === 0, 'needs sox, to decode Ogg Vorbis');
  expect(await acceptedIn(file('day.wav'))).toEqual([]);
});
