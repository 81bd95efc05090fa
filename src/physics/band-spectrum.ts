import { BandPass } from '../dsp/butterworth.js';
import { nextPowerOfTwo, realFft } from '../dsp/fft.js';
import { smoothStep } from '../dsp/interpolate.js';
import { dot } from '../dsp/linear.js';
import { meanSquare } from '../dsp/statistics.js';
import { lagRad } from './estimate.js';
import type { Guide } from './guide.js';
import type { Tail } from './ridge-points.js';

/** The spectrum round modes 0 and 1, with time counted from the arrival. */
export interface BandSpectrum {
  readonly hz: Float64Array;
  /** Real and imaginary parts, or one real quantity such as the power. */
  readonly parts: readonly Float64Array[];
  /** How many bins make one independent value. */
  readonly oversampling: number;
  /** Whether it holds mode 0 or other remains of the head, which are smooth in frequency. */
  readonly mixed: boolean;
  /** The delays that it holds whole. */
  readonly fromS: number;
  readonly endS: number;
}

const BAND_HZ = { from: 1200, to: 4600 };
const FADE_S = { in: 0.0015, out: 0.004 };
const HEAD = {
  fromS: -0.002,
  toS: 0.0003,
  band: { lowHz: 1500, lowOrder: 2, highHz: 14_000, highOrder: 6 },
};

/**
 * The magnetic field across the path and along it. The head is polarised across the path, so its
 * long axis gives the directions. Null without crossed loops.
 */
export function pathComponents(tail: Tail): { across: Float64Array; along: Float64Array } | null {
  const { channels, loops, sampleRateHz, arrivalSample } = tail;
  if (!loops) return null;
  const [north, east] = loops.map((c) => Float64Array.from(channels[c]));
  const at = (delayS: number): number =>
    Math.max(0, Math.round(arrivalSample + delayS * sampleRateHz));
  const [x, y] = [north, east].map((samples) =>
    new BandPass(sampleRateHz, HEAD.band).process(samples.subarray(at(HEAD.fromS), at(HEAD.toS))),
  );
  const angle = Math.atan2(2 * dot(x, y), dot(x, x) - dot(y, y)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return {
    across: north.map((value, i) => cos * value + sin * east[i]),
    along: north.map((value, i) => cos * east[i] - sin * value),
  };
}

/**
 * The complex spectrum of one signal of the tail, scaled to a mean square of about 1.
 * @param fromS The signal fades in just before this delay.
 */
export function bandSpectrum(
  samples: ArrayLike<number>,
  tail: Tail,
  guide: Guide,
  fromS = -0.001,
): BandSpectrum {
  const { sampleRateHz, arrivalSample, endS } = tail;
  const first = Math.max(0, Math.ceil(arrivalSample + (fromS - FADE_S.in) * sampleRateHz));
  const length = Math.max(1, Math.floor(arrivalSample + endS * sampleRateHz) - first);
  const piece = new Float64Array(nextPowerOfTwo(length));
  for (let i = 0; i < length; i++) {
    const edge = Math.min(i / FADE_S.in, (length - i) / FADE_S.out) / sampleRateHz;
    piece[i] = samples[first + i] * smoothStep(edge, 0, 1);
  }
  const spectrum = realFft(piece);
  const binHz = sampleRateHz / piece.length;
  const from = Math.ceil(BAND_HZ.from / binHz);
  const count = Math.max(0, Math.floor(Math.min(BAND_HZ.to, 0.47 * sampleRateHz) / binHz) - from);
  const scale = 1 / Math.sqrt(meanSquare(spectrum, 2 * from, 2 * (from + count)) || 1);
  const [hz, re, im] = [0, 1, 2].map(() => new Float64Array(count));
  for (let k = 0, bin = from; k < count; k++, bin++) {
    const turn =
      (2 * Math.PI * bin * (arrivalSample - first)) / piece.length + lagRad(bin * binHz, guide);
    const [cos, sin] = [scale * Math.cos(turn), scale * Math.sin(turn)];
    hz[k] = bin * binHz;
    re[k] = spectrum[2 * bin] * cos - spectrum[2 * bin + 1] * sin;
    im[k] = spectrum[2 * bin] * sin + spectrum[2 * bin + 1] * cos;
  }
  return {
    hz,
    parts: [re, im],
    oversampling: piece.length / length,
    mixed: true,
    fromS,
    endS: endS - FADE_S.out / 2,
  };
}
