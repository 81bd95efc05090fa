import { setImmediate as later } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { toWaveform } from '../../src/core/record.js';
import {
  BUILTIN_PLUGINS,
  createAnalyser,
  detect,
  parseChannels,
  planAnalysis,
  Registry,
} from '../../src/index.js';
import { borrowing } from '../../src/plugin.js';

const channels = parseChannels(['ez']);
const station = { channels, position: null, orientationDeg: 0 };
const builtin = (name: string) => BUILTIN_PLUGINS.find((plugin) => plugin.name === name)!;
const recordOf = (level: number) => ({
  ...{ timeUs: null, sampleRateHz: 48_000, arrivalSample: 1 },
  ...{ otherArrivalSamples: [], clippedSpans: [], waveforms: [toWaveform(0, [level, level])] },
});

function analyserWith(inverter: object) {
  const registry = new Registry([builtin('umov-poynting')]);
  registry.add(inverter);
  const request = { inverter: { name: 'coherent' }, locator: { name: 'umov-poynting' } };
  return createAnalyser(registry, planAnalysis(registry, request));
}

test('an inverter that is spread from a borrower may keep its samples', async () => {
  const kept = [];
  const analyse = analyserWith({
    ...builtin('coherent'),
    invert: (record) => (kept.push(record.channels[0].samples), null),
  });
  for (const level of [1, 2, 3]) await analyse(recordOf(level), station);
  expect(kept.map(([first]) => first)).toEqual([1, 2, 3]);
});

test("a borrower's samples stay until it has answered, and are then used again", async () => {
  const arrays = new Set();
  async function invert({ channels: [{ samples }] }) {
    arrays.add(samples);
    await later();
    return { rangeKm: samples[0], modes: [{ n: 1, cutoffHz: 1700 }] };
  }
  const analyse = analyserWith(borrowing({ ...builtin('coherent'), invert }));
  for (const levels of [
    [1, 2, 3],
    [4, 5, 6],
  ]) {
    const solutions = await Promise.all(levels.map((level) => analyse(recordOf(level), station)));
    expect(solutions.map(({ tweek }) => tweek!.rangeKm)).toEqual(levels);
  }
  expect(arrays.size).toBe(3);
});

test('a detector may keep its samples, even behind a conditioner that hands on what it borrowed', async () => {
  const kept = [];
  const stage = (plugin) => ({ plugin, options: {} });
  const keep = ([samples]) => (kept.push(samples), []);
  const frontEnd = {
    conditioner: stage(borrowing({ ...builtin('none') })),
    detector: stage({
      ...builtin('threshold'),
      create: () => ({ process: keep, flush: () => [] }),
    }),
  };
  const ramp = Float32Array.from({ length: 20_000 }, (_, i) => i / 1e5);
  const recording = {
    sampleRateHz: 48_000,
    channelCount: 1,
    frameCount: null,
    startUs: null,
    blocks: [{ channels: [ramp] }],
  };
  await detect(recording, frontEnd, { name: 'ramp', channels }).next();
  expect(kept.flatMap((samples) => [...samples])).toEqual([...ramp]);
});
