import { parabolaPeak } from '../dsp/interpolate.js';
import { argMax } from '../dsp/statistics.js';
import { type Baseband, totalTimeS } from './baseband.js';
import { lagS } from './estimate.js';
import type { RidgePoint } from './ridge-points.js';
import { LIGHT_KM_PER_S } from './waveguide.js';

/** A window ends this many times later than it starts, and each block falls in so many windows. */
const WINDOW = { ratio: 3, overlap: 3 };
const MIN_BLOCKS = 4;
/** A tail fades about as this power of the time since the stroke. */
const FADING = -1.5;
/** In cycles a window: how far a peak is looked for, and in what steps. */
const SEARCH = { reach: 0.75, step: 0.25 };
/** The share by which the curve's cut-off may be wrong. */
const CUTOFF_DOUBT = 0.01;
/** Over the noise, which is 1 for each channel. */
const MIN_SNR = 8;
/** A tail does not come back: after so many empty windows in a row, a peak is something else. */
const MAX_MISSES = 2;

/** Blocks under a window, scaled so that the noise of their sum has a power of 1. */
interface Windowed {
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** The share of that noise which each block brings. */
  readonly noise: Float64Array;
}

function windowed(band: Baseband, fading: Float64Array, from: number, to: number): Windowed[] {
  return band.channels.flatMap(({ re, im, trust }) => {
    let total = 0;
    for (let j = from; j < to; j++) total += trust[j] * fading[j] ** 2;
    if (!(total > 0)) return [];
    const [outRe, outIm, noise] = [0, 1, 2].map(() => new Float64Array(to - from));
    for (let j = from; j < to; j++) {
      const weight = (trust[j] * fading[j]) / Math.sqrt(total);
      outRe[j - from] = weight * re[j];
      outIm[j - from] = weight * im[j];
      noise[j - from] = (trust[j] * fading[j] ** 2) / total;
    }
    return [{ re: outRe, im: outIm, noise }];
  });
}

/** Σ|Z|², Σ Re(Z*·ΣjZ) and Σ Re(Z*·Σj²Z) − |ΣjZ|² over the channels, at `rad` a block. */
function moments(channels: readonly Windowed[], rad: number): [number, number, number] {
  const stepCos = Math.cos(rad);
  const stepSin = -Math.sin(rad);
  const totals: [number, number, number] = [0, 0, 0];
  for (const { re, im } of channels) {
    let [cos, sin, re0, im0, re1, im1, re2, im2] = [1, 0, 0, 0, 0, 0, 0, 0];
    for (let j = 0; j < re.length; j++) {
      const x = re[j] * cos - im[j] * sin;
      const y = re[j] * sin + im[j] * cos;
      re0 += x;
      im0 += y;
      re1 += j * x;
      im1 += j * y;
      re2 += j * j * x;
      im2 += j * j * y;
      const nextCos = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = nextCos;
    }
    totals[0] += re0 * re0 + im0 * im0;
    totals[1] += re0 * re1 + im0 * im1;
    totals[2] += re0 * re2 + im0 * im2 - re1 * re1 - im1 * im1;
  }
  return totals;
}

/** The tone in a window, in blocks and radians a block; null if none stands out. */
function toneOf(
  channels: readonly Windowed[],
  reachRad: number,
): { rad: number; errorRad: number; centre: number; snr: number } | null {
  if (channels.length === 0) return null;
  const stepRad = (2 * Math.PI * SEARCH.step) / channels[0].re.length;
  const steps = Math.max(SEARCH.reach / SEARCH.step, Math.ceil(reachRad / stepRad));
  const levels = Array.from({ length: 2 * steps + 1 }, (_, k) =>
    Math.log(moments(channels, (k - steps) * stepRad)[0]),
  );
  const best = argMax(levels);
  if (best === 0 || best === 2 * steps) return null;
  const rad =
    stepRad * (best - steps + parabolaPeak(levels[best - 1], levels[best], levels[best + 1]));
  const [power, first, bend] = moments(channels, rad);
  const snr = power - channels.length;
  if (!(snr > MIN_SNR && bend > 0)) return null;
  // A fading tone belongs to the centroid of its amplitude, and noise pulls on it from there.
  const centre = first / power;
  let arm = 0;
  for (const { noise } of channels) {
    for (let j = 0; j < noise.length; j++) arm += (noise[j] * (j - centre) ** 2) / channels.length;
  }
  const inside = centre > 0 && centre < channels[0].re.length;
  return inside
    ? { rad, errorRad: (Math.sqrt(arm / (2 * snr)) * power) / bend, centre, snr }
    : null;
}

/**
 * Reads a harmonic's frequency in windows that follow its curve and grow with the delay. A plain
 * spectrogram must keep its window short lest the fall smear it; these can be as long as the tail.
 * @param rangeDoubt The share by which the curve's range may be wrong.
 */
export function trackRidge(band: Baseband, rangeDoubt: number): RidgePoint[] {
  const { curve, periodS, first, length } = band;
  const travelS = curve.rangeKm / LIGHT_KM_PER_S;
  const hzPerRad = 1 / (2 * Math.PI * periodS);
  const fading = new Float64Array(length).map(
    (_, j) => totalTimeS(curve, (first + j) * periodS) ** FADING,
  );
  const growth = WINDOW.ratio ** (1 / WINDOW.overlap);
  const points: RidgePoint[] = [];
  let misses = 0;
  // The first and last windows are cut short by the ends of the tail.
  for (let start = first / growth; start * growth < first + length; start *= growth) {
    const from = Math.max(0, Math.round(start) - first);
    const to = Math.min(length, Math.round(start * WINDOW.ratio) - first);
    if (to - from < MIN_BLOCKS) continue;
    // The implied cut-off goes as the range to the power −t0²/T(T + t0).
    const middleS = totalTimeS(curve, (first + (2 * from + to) / 3) * periodS);
    const lever = travelS ** 2 / (middleS * (middleS + travelS));
    const reachHz = curve.cutoffHz * (CUTOFF_DOUBT + rangeDoubt * lever);
    const tone = toneOf(windowed(band, fading, from, to), reachHz / hzPerRad);
    misses = tone || points.length === 0 ? 0 : misses + 1;
    if (misses >= MAX_MISSES) break;
    if (!tone) continue;
    const warpedS = (first + from + tone.centre) * periodS;
    const totalS = totalTimeS(curve, warpedS);
    const twistHz = (curve.guide.twistRad * travelS) / (2 * Math.PI * totalS ** 2);
    const frequencyHz = ((curve.cutoffHz + tone.rad * hzPerRad) * totalS) / warpedS + twistHz;
    points.push({
      delayS: totalS - travelS - lagS(frequencyHz, curve.guide),
      frequencyHz,
      errorHz: (tone.errorRad * hzPerRad * totalS) / warpedS,
      snr: tone.snr,
      sigmaS: 0,
    });
  }
  return points;
}
