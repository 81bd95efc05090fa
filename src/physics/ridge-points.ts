import { parabolaPeak } from '../dsp/interpolate.js';
import { type Spectrogram, spectrogram, type SpectrogramLayout } from '../dsp/spectrogram.js';
import { clamp, median, movingMean } from '../dsp/statistics.js';

/** The samples of an atmospheric, and how far they may be trusted. */
export interface Tail {
  readonly channels: readonly ArrayLike<number>[];
  readonly sampleRateHz: number;
  readonly arrivalSample: number;
  /** The delay at which the record ends, or another tweek takes over. */
  readonly endS: number;
  /** Which two of the channels are crossed loops, north first. */
  readonly loops?: readonly [number, number];
}

/**
 * The channels in groups that share one measure of noise. Crossed loops do, or else turning them
 * would change the result.
 */
export function aerialsOf({ channels, loops }: Tail): ArrayLike<number>[][] {
  const single = channels.filter((_, c) => !loops?.includes(c)).map((samples) => [samples]);
  return loops ? [...single, loops.map((c) => channels[c])] : single;
}

/** One reading of a harmonic's frequency. */
export interface RidgePoint {
  readonly delayS: number;
  readonly frequencyHz: number;
  /** Its power over that of the noise and of whatever crosses it. */
  readonly snr: number;
  /** The standard deviation of the Gaussian window that saw it; 0 for one that follows the ridge. */
  readonly sigmaS: number;
  /** What noise does to the frequency, widened so that neighbours may count as independent. */
  readonly errorHz: number;
}

/** Frames are this many standard deviations of their window apart. */
export const RIDGE_STEP = 2 / 3;
/** Neighbouring frames overlap, so about this many make one independent point. */
const FRAMES_PER_POINT = Math.sqrt(2 * Math.PI) / RIDGE_STEP;

/**
 * The first window, 5 ms long in steps of 0.6 ms, is that of Krivonos 2017, section 4.1.1. The late
 * tail is faint and nearly steady, so there a longer one sees more.
 */
const STRETCHES = [
  { sigmaS: 0.0009, fromS: 0.0024, toS: 0.0145 },
  { sigmaS: 0.0018, fromS: 0.0153, toS: Infinity },
];
const NOISE_SIGMA_S = 0.0009;
const NOISE_FRAMES = 8;
/** Of the noise power in one channel and in two. */
const MEDIAN_OVER_MEAN = [0.69, 0.84];
/** Two readings of the same noise may differ by this factor. */
const NOISE_SWING = 2;
const HARMONIC_GAP_HZ = 1700;
const MIN_HZ = 1200;
const MAX_HZ = 11_000;
/** The valleys beside a peak, in cycles a standard deviation of the window. */
const VALLEY = { from: 0.5, to: 0.9 };

type NoiseAt = (frequencyHz: number, sigmaS: number) => number;

/** The spectrogram of an aerial: the sum over its channels. */
function aerialFrames(
  aerial: readonly ArrayLike<number>[],
  layout: Omit<SpectrogramLayout, 'maxHz'>,
): Spectrogram {
  const [first, ...others] = aerial.map((each) => spectrogram(each, { ...layout, maxHz: MAX_HZ }));
  for (const { frames } of others) {
    first.frames.forEach((row, frame) => {
      for (let bin = 0; bin < row.length; bin++) row[bin] += frames[frame][bin];
    });
  }
  return first;
}

/**
 * The noise spectrum, smoothed over 7 bins. An earlier tail may ring before the arrival and this
 * one at the record's end, so each frequency takes the quieter of the two.
 */
function noiseSpectrum(aerial: readonly ArrayLike<number>[], tail: Tail): NoiseAt {
  const { sampleRateHz, arrivalSample } = tail;
  const reach = 3 * NOISE_SIGMA_S * sampleRateHz;
  const centresBefore = (end: number): number[] =>
    Array.from({ length: NOISE_FRAMES }, (_, k) => end - reach * (1.1 + k / 2));
  const spectrumAt = (centres: number[]): { binHz: number; power: Float64Array } => {
    const layout = { sampleRateHz, sigmaS: NOISE_SIGMA_S, centres };
    const { binHz, frames } = aerialFrames(aerial, layout);
    const typical = frames[0].map((_, bin) => median(frames.map((frame) => frame[bin])));
    const scale = 1 / MEDIAN_OVER_MEAN[aerial.length - 1];
    return { binHz, power: movingMean(typical, 3).map((power) => scale * power) };
  };
  const { binHz, power: late } = spectrumAt(centresBefore(aerial[0].length));
  const before = centresBefore(arrivalSample).filter((centre) => centre >= reach);
  const early = before.length >= 3 ? spectrumAt(before).power : null;
  const gap = Math.round(HARMONIC_GAP_HZ / binHz);
  // With next to no pre-history the noise is read between the harmonics.
  const noise = late.map((power, bin) =>
    early
      ? Math.min(early[bin], NOISE_SWING * power)
      : median(late.subarray(Math.max(0, bin - gap), bin + gap + 1)),
  );
  return (hz, sigmaS) => {
    const at = Math.min(hz / binHz, noise.length - 1);
    const below = noise[Math.floor(at)];
    return ((below + (at % 1) * (noise[Math.ceil(at)] - below)) * sigmaS) / NOISE_SIGMA_S;
  };
}

/** The aerials' spectrograms, each over its own noise, averaged by channel. */
function snrFrames(
  tail: Tail,
  noises: readonly NoiseAt[],
  sigmaS: number,
  centres: number[],
): Spectrogram {
  const aerials = aerialsOf(tail);
  const layout = { sampleRateHz: tail.sampleRateHz, sigmaS, centres };
  const spectra = aerials.map((aerial) => aerialFrames(aerial, layout));
  const [{ binHz }] = spectra;
  const frames = centres.map(() => new Float64Array(spectra[0].frames[0].length));
  spectra.forEach((spectrum, a) => {
    // A floor 60 dB under the first frame stands in for the noise of a noiseless or dead channel.
    const floor = 1e-6 * Math.max(...spectrum.frames[0]) + 1e-200;
    const share = aerials[a].length / tail.channels.length;
    const weights = frames[0].map(
      (_, bin) => share / Math.max(noises[a](bin * binHz, sigmaS), floor),
    );
    spectrum.frames.forEach((power, frame) => {
      const total = frames[frame];
      for (let bin = 0; bin < total.length; bin++) total[bin] += weights[bin] * power[bin];
    });
  });
  return { binHz, frames };
}

function valleyLevel(row: Float64Array, bin: number, cyclesPerBin: number): number {
  let total = 0;
  let count = 0;
  for (let k = Math.round(VALLEY.from / cyclesPerBin); k * cyclesPerBin <= VALLEY.to; k++) {
    total += row[Math.max(0, bin - k)] + row[Math.min(row.length - 1, bin + k)];
    count += 2;
  }
  return total / count;
}

function pointsOf(
  tail: Tail,
  noises: readonly NoiseAt[],
  { sigmaS, fromS, toS }: (typeof STRETCHES)[number],
  minSnr: number,
): RidgePoint[] {
  const { sampleRateHz, arrivalSample, endS } = tail;
  const stepS = RIDGE_STEP * sigmaS;
  const count = Math.floor((Math.min(toS, endS - 3 * sigmaS) - fromS) / stepS) + 1;
  if (!(count >= 1)) return [];
  // One more frame at each end gives every frame two neighbours.
  const centres = Array.from({ length: count + 2 }, (_, k) =>
    Math.round(arrivalSample + (fromS + (k - 1) * stepS) * sampleRateHz),
  );
  const { binHz, frames } = snrFrames(tail, noises, sigmaS, centres);
  const points: RidgePoint[] = [];
  for (let frame = 1; frame <= count; frame++) {
    const row = frames[frame];
    for (let bin = Math.ceil(MIN_HZ / binHz); bin < row.length - 2; bin++) {
      const peak = row[bin];
      if (!(peak > minSnr && peak > row[bin - 1] && peak >= row[bin + 1])) continue;
      if (row[bin - 1] <= row[bin - 2] || row[bin + 1] <= row[bin + 2]) continue;
      const snr = peak / Math.max(1, valleyLevel(row, bin, binHz * sigmaS));
      if (snr < minSnr) continue;
      const offset = parabolaPeak(Math.log(row[bin - 1]), Math.log(peak), Math.log(row[bin + 1]));
      // A fading tone weighs on the early side of the window, so that is the time it belongs to.
      const growth = Math.log(frames[frame + 1][bin] / frames[frame - 1][bin]) / (4 * stepS);
      const shiftS = clamp(growth * sigmaS ** 2, -sigmaS, sigmaS);
      const delayS = (centres[frame] - arrivalSample) / sampleRateHz + shiftS;
      const frequencyHz = (bin + offset) * binHz;
      const errorHz = Math.sqrt(FRAMES_PER_POINT / snr) / (4 * Math.PI * sigmaS);
      if (delayS > 0) points.push({ delayS, frequencyHz, snr, sigmaS, errorHz });
    }
  }
  return points;
}

/**
 * Peaks that fall for two bins on each side and stand above the noise, each refined by a parabola,
 * in rising delay. Krivonos 2017, sections 4.1.1 and 4.1.2. A peak must also stand above the valleys
 * beside it, which the even spectrum of a crossing atmospheric does not.
 */
export function findRidgePoints(tail: Tail, minSnr: number): RidgePoint[] {
  if (tail.channels.length === 0) return [];
  const noises = aerialsOf(tail).map((aerial) => noiseSpectrum(aerial, tail));
  return STRETCHES.flatMap((stretch) => pointsOf(tail, noises, stretch, minSnr)).sort(
    (a, b) => a.delayS - b.delayS,
  );
}
