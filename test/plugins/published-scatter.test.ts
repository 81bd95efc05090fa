// Krivonos 2017, Tables 2.1 and 2.2: its own methods may scatter 1.5 times as much, and the
// default inverter no more.
import { expect, test } from 'vitest';
import {
  BUILTIN_PLUGINS,
  createAnalyser,
  planAnalysis,
  Registry,
  runStudy,
} from '../../src/index.js';

const MARGIN = 1.5;
const registry = new Registry(BUILTIN_PLUGINS);

async function study(
  name: string,
  options: object,
  rangeKm: number,
  snrDb: number,
  zeta: number,
  trials = 30,
) {
  const inverter = { name, options: { guide: 'flat', ...options } };
  const analysis = planAnalysis(registry, { inverter, locator: { name: 'umov-poynting' } });
  const plan = { rangesKm: [rangeKm], snrsDb: [snrDb], trials, seed: 1 };
  const profile = { referenceHeightKm: 88, scaleHeightKm: zeta };
  const { value: row } = await runStudy(
    { ...plan, ...profile },
    createAnalyser(registry, analysis),
  ).next();
  expect(row.failed).toBe(0);
  expect(row.accepted).toBeGreaterThanOrEqual(rangeKm > 500 ? 26 : 15);
  expect(row.range.withinTwoSigma).toBeGreaterThanOrEqual(0.85);
  return row;
}

test.each([
  [500, 14, 38, [1040, 400, 330]],
  [1000, 14, 23, [340, 160, 150]],
  [1200, 14, 31, [290, 190, 190]],
  [1500, 14, 22, [170, 120, 110]],
  [2000, 14, 22, [120, 120, 90]],
  [2500, 14, 70, [350, 330]],
  [3000, 14, 79, [350, 310]],
  [1000, 8, 88, [990]],
  [2000, 8, 53, [270]],
  [3000, 8, 87, [390]],
])('multimode from %d km at %d dB', async (rangeKm, snrDb, scatterKm, scattersM) => {
  const { range, heights } = await study('multimode', {}, rangeKm, snrDb, 1.67);
  expect(range.scatterKm).toBeLessThanOrEqual(MARGIN * scatterKm);
  scattersM.forEach((m, i) =>
    expect(heights[i].scatterKm).toBeLessThanOrEqual((MARGIN * m) / 1000),
  );
});

test.each([
  ['phase', 1, 500, 0.63, 3.6],
  ['phase', 1, 1500, 0.04, 0.21],
  ['phase', 1, 3000, 0.07, 0.4],
  ['frequency', 1, 500, 1.39, 19],
  ['frequency', 1, 1500, 0.09, 3.5],
  ['frequency', 1, 3000, 0.3, 2.5],
  ['frequency', 2, 500, 0.74, 12],
  ['frequency', 2, 1500, 0.08, 0.9],
  ['frequency', 2, 3000, 0.16, 1.8],
])('%s, mode %d, from %d km at 30 dB', async (name, mode, rangeKm, heightPct, rangePct) => {
  const { range, heights } = await study(name, name === 'phase' ? {} : { mode }, rangeKm, 30, 2);
  const height = heights[mode - 1];
  expect(range.scatterKm).toBeLessThanOrEqual((MARGIN * rangePct * rangeKm) / 100);
  expect(height.scatterKm).toBeLessThanOrEqual((MARGIN * heightPct * height.trueKm) / 100);
});

test.each([
  [500, 38, 1040],
  [1000, 23, 340],
  [1200, 31, 290],
  [1500, 22, 170],
  [2000, 22, 120],
  [2500, 70, 350],
  [3000, 79, 350],
])('coherent from %d km at 14 dB', async (rangeKm, scatterKm, scatterM) => {
  const { accepted, range, heights } = await study('coherent', {}, rangeKm, 14, 1.67, 100);
  expect(accepted).toBeGreaterThanOrEqual(90);
  expect(range.scatterKm).toBeLessThanOrEqual(scatterKm);
  expect(heights[0].scatterKm).toBeLessThanOrEqual(scatterM / 1000);
});
