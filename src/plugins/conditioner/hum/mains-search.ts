import {
  ComplexVector,
  fastFft,
  median,
  type SampleWindow,
  Vector,
  withVectors,
} from '../../../plugin.js';
import type { PeriodSampler } from './period-sampler.js';

const SIZE = 1 << 15;
const RATE_HZ = 25_600;
export const SEARCH_S = SIZE / RATE_HZ;
/** Eight times eight. */
const CHUNK = 64;
const LEAST_POWER = 1e-30;
const TAIL_FADE = 0.6;
const LOUDEST = 1e4;
const FLOOR_BINS = 64;
/** High, so that the closely spaced lines of regular strokes count as floor. */
const FLOOR_QUANTILE = 0.82;
const TOP_HZ = 4000;
const SPAN_HZ = 1;
const STEP_HZ = 0.004;
/** A line counts by the logarithm of what it has over this many times the floor. */
const LINE_RATIO = 4;
const MIN_SCORE = 2.5;

/** The signal less its offset, at a scale where single precision has room for its powers. */
function centred(signal: Float32Array): Vector {
  const probes: number[] = [];
  for (let i = 0; i < signal.length; i += 37) probes.push(signal[i]);
  const rest = Vector.from(signal).scaled(1, -median(probes));
  return rest.scaled(1 / Math.max(rest.peak(), 1e-30));
}

/** Gains that turn down strokes and the tails after them, which would bury the lines or pass for some. */
function strokeGains(signal: Vector): Vector {
  const energies = signal.squared().sumsOfEight().sumsOfEight();
  const limit = 4 * energies.quantile(0.5) + LEAST_POWER;
  const gains = Vector.blank(signal.length);
  const values = gains.view();
  for (let chunk = 0, excess = 1; chunk < energies.length; chunk++) {
    excess = Math.max(1, energies.get(chunk) / limit, Math.min(excess, LOUDEST) * TAIL_FADE);
    values.fill(1 / excess, chunk * CHUNK, (chunk + 1) * CHUNK);
  }
  return gains;
}

/** Blackman's window, as 0.34 + 0.5·c + 0.16·c² with c = cos(πx). */
function taperOf(length: number): Vector {
  const ones = new ComplexVector(Vector.ramp(length, 1, 0), Vector.ramp(length, 0, 0));
  const cosines = ones.turnedBack(Vector.ramp(length, -Math.PI, (2 * Math.PI) / length)).re;
  return cosines.times(cosines.scaled(0.16, 0.5)).scaled(1, 0.34);
}

/** The logarithm of each bin's power over the floor around it. */
function logLines(samples: Float32Array, taper: Vector): Float32Array {
  const signal = centred(samples);
  const fft = fastFft(SIZE, 'real');
  fft.data.fill(0).set(signal.times(strokeGains(signal)).times(taper).view());
  fft.forward();
  const lines = new Float32Array((Math.ceil((TOP_HZ * SEARCH_S) / FLOOR_BINS) + 1) * FLOOR_BINS);
  const powers = ComplexVector.fromPairs(fft.vector.slice(0, 2 * lines.length)).powers();
  // Quantiles are only of what is not negative.
  const levels = powers
    .atLeast(LEAST_POWER)
    .log()
    .scaled(1, 1 - Math.log(LEAST_POWER));
  for (let from = 0; from < lines.length; from += FLOOR_BINS) {
    const some = levels.slice(from, from + FLOOR_BINS);
    lines.set(some.scaled(1, -some.quantile(FLOOR_QUANTILE)).view(), from);
  }
  return lines;
}

function combScore(lines: Float32Array, mainsHz: number, topHz: number): number {
  const threshold = Math.log(LINE_RATIO);
  let score = 0;
  for (let hz = mainsHz; hz < topHz; hz += mainsHz) {
    const bin = Math.round(hz * SEARCH_S);
    if (lines[bin] < threshold) continue;
    const x = hz * SEARCH_S - bin;
    const slope = (lines[bin + 1] - lines[bin - 1]) / 2;
    const bend = lines[bin + 1] - 2 * lines[bin] + lines[bin - 1];
    score += Math.max(0, lines[bin] + x * slope + (x * x * bend) / 2 - threshold);
  }
  return score;
}

/** The mains frequency in the second or so after sample `from`; null if there is no hum. */
export function findMainsHz(
  windows: readonly SampleWindow[],
  sampler: PeriodSampler,
  from: number,
  nominalsHz: readonly number[],
): number | null {
  const step = sampler.sampleRateHz / RATE_HZ;
  const held = (windows[0].end - sampler.reach - 1 - from) / step;
  const length = Math.min(SIZE, CHUNK * Math.floor(held / CHUNK));
  const samples = new Float32Array(length);
  const channels = withVectors(() => {
    const taper = taperOf(length);
    return windows.map((window) =>
      withVectors(() => logLines(sampler.read(window, from, step, samples), taper)),
    );
  });
  const topHz = Math.min(TOP_HZ, sampler.topHz);
  let best: number | null = null;
  let bestScore = MIN_SCORE * Math.sqrt(windows.length);
  for (const nominalHz of nominalsHz) {
    for (let hz = nominalHz - SPAN_HZ; hz <= nominalHz + SPAN_HZ; hz += STEP_HZ) {
      let score = 0;
      for (const lines of channels) score += combScore(lines, hz, topHz);
      if (score > bestScore) [best, bestScore] = [hz, score];
    }
  }
  return best;
}
