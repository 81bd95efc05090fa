import { quantile } from '../../../src/dsp/statistics.js';
import { runPipeline, type RunOptions } from '../pipeline.js';
import { random } from '../signals.js';
import type { SolvedStroke } from './paths.js';
import { KEPT_SAMPLES, LEAD_SAMPLES, RATE_HZ } from './waveforms.js';

const SPACING = 6000;
const COUNT = 2 ** -15;

/** Ranges from 270 to 3,570 km, closer together nearby. */
export function spreadRangesKm(count: number, seed: number): number[] {
  const { uniform } = random(seed);
  return Array.from({ length: count }, (_, i) => 270 + 3300 * ((i + uniform()) / count) ** 1.35);
}

/** A quiet 16-bit station: 4 counts of noise, and heads of some 4,400 counts from 1,900 km. */
function record(strokes: SolvedStroke[], seed: number): Float32Array[] {
  const { uniform, normal } = random(seed);
  const channels = [0, 1, 2].map(() =>
    new Float32Array((strokes.length + 1) * SPACING).map(() => 4 * COUNT * normal()),
  );
  strokes.forEach(({ rangeKm, fields: [ez, across, along] }, k) => {
    const counts = 4400 * (1900 / rangeKm) ** 0.75 * Math.exp(0.55 * normal());
    const peak = Math.min(30_000, Math.max(1200, counts)) * COUNT * (uniform() < 0.8 ? 1 : -1);
    const gain = peak / Math.max(...ez.map(Math.abs));
    const angle = 2 * Math.PI * uniform();
    for (let i = 0, at = (k + 1) * SPACING - LEAD_SAMPLES; i < KEPT_SAMPLES; i++, at++) {
      const scale = gain * Math.min(1, (KEPT_SAMPLES - i) / 300);
      channels[0][at] += scale * ez[i];
      channels[1][at] += scale * (along[i] * Math.cos(angle) - across[i] * Math.sin(angle));
      channels[2][at] += scale * (across[i] * Math.cos(angle) + along[i] * Math.sin(angle));
    }
  });
  return channels;
}

/** Records the strokes, analyses them, and scores the accepted tweeks against the truth. */
export async function scoreStrokes(strokes: SolvedStroke[], options: RunOptions, seed = 1) {
  const found = await runPipeline(record(strokes, seed), options);
  const pairs = strokes.flatMap((truth, k) => {
    const seen = found.find(
      ({ offsetS }) => Math.abs(offsetS - ((k + 1) * SPACING) / RATE_HZ) < 1e-3,
    );
    return seen?.tweek?.accepted ? [{ truth, tweek: seen.tweek }] : [];
  });
  const ranges = pairs.map(({ truth, tweek }) => ({
    miss: 100 * (tweek.rangeKm / truth.rangeKm - 1),
    error: (100 * tweek.rangeErrorKm!) / truth.rangeKm,
  }));
  const heights = (n: number) =>
    pairs.flatMap(({ truth, tweek }) =>
      tweek.modes
        .filter((mode) => mode.n === n)
        .map((mode) => ({
          miss: mode.heightKm - truth.heightsKm[n - 1],
          error: mode.heightErrorKm!,
        })),
    );
  const summary = (results: { miss: number; error: number }[]) => {
    const within = (sigmas: number) =>
      results.filter(({ miss, error }) => Math.abs(miss) <= sigmas * error).length / results.length;
    return {
      bias: quantile(
        results.map(({ miss }) => miss),
        0.5,
      ),
      error: quantile(
        results.map(({ miss }) => Math.abs(miss)),
        0.68,
      ),
      within1: within(1),
      within2: within(2),
    };
  };
  const wild = pairs.filter(
    ({ truth, tweek: { modes } }, i) =>
      Math.abs(ranges[i].miss) > 20 ||
      (modes[0].n === 1 && Math.abs(modes[0].heightKm - truth.heightsKm[0]) > 1.5),
  );
  return {
    accepted: pairs.length / strokes.length,
    wild: wild.length / pairs.length,
    rangePct: summary(ranges),
    heightsKm: [1, 2, 3].map((n) => summary(heights(n))),
  };
}
