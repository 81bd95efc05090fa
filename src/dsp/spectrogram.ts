import { nextPowerOfTwo, powerAt, realFft } from './fft.js';

export interface SpectrogramLayout {
  readonly sampleRateHz: number;
  /** Standard deviation of the Gaussian window, which is cut at ±3 of them. */
  readonly sigmaS: number;
  /** The samples that the frames are centred on; they may lie outside the signal. */
  readonly centres: readonly number[];
  readonly maxHz: number;
}

export interface Spectrogram {
  readonly binHz: number;
  /** Power by frame, then by bin. */
  readonly frames: Float64Array[];
}

export function spectrogram(samples: ArrayLike<number>, layout: SpectrogramLayout): Spectrogram {
  const { sampleRateHz, sigmaS, centres, maxHz } = layout;
  const sigma = sigmaS * sampleRateHz;
  const reach = Math.ceil(3 * sigma);
  const size = nextPowerOfTwo(2 * reach + 1);
  const binHz = sampleRateHz / size;
  const bins = Math.min(size / 2, Math.ceil(maxHz / binHz)) + 1;
  // Lowered to end at zero: a step at the edge would leak the head into the faint tail.
  const edge = Math.exp(-0.5 * ((reach + 1) / sigma) ** 2);
  const window = Float64Array.from(
    { length: 2 * reach + 1 },
    (_, i) => Math.exp(-0.5 * ((i - reach) / sigma) ** 2) - edge,
  );
  const piece = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  const power = new Float64Array(centres.length * bins);
  const frames = centres.map((centre, frame) => {
    for (let i = 0, at = Math.round(centre) - reach; i < window.length; i++, at++) {
      piece[i] = at >= 0 && at < samples.length ? window[i] * samples[at] : 0;
    }
    realFft(piece, spectrum);
    const row = power.subarray(frame * bins, (frame + 1) * bins);
    for (let bin = 0; bin < bins; bin++) row[bin] = powerAt(spectrum, bin);
    return row;
  });
  return { binHz, frames };
}
