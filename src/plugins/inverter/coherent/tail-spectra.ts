import { inverseFft, nextPowerOfTwo, realFft, smoothStep, type Tail } from '../../../plugin.js';
import { zeros } from './arena.js';

/** The piece that is transformed starts this long before the arrival. */
export const LEAD_S = 0.001;
const LEAST_PIECE_S = 0.08;
const END_TAPER_S = 0.001;
const FINE_RATE_HZ = 40_000;
const RISE_HZ = [500, 1350] as const;
const TOP_HZ = 12_500;

/** The spectra of a tail's channels, from just before the arrival on. */
export interface TailSpectra {
  readonly channels: readonly Float64Array[];
  readonly binHz: number;
  /** The delay of the piece's first sample; about −`LEAD_S`. */
  readonly startS: number;
  /** The last delay that can be read. */
  readonly endS: number;
  /** Above this the modes are not read. */
  readonly topHz: number;
}

/** A complex signal of positive frequencies, sampled finely enough to be read between samples. */
export interface Analytic extends Pick<TailSpectra, 'startS' | 'endS' | 'topHz'> {
  readonly values: Float64Array;
  readonly rateHz: number;
}

export function tailSpectra({ channels, sampleRateHz, arrivalSample, endS }: Tail): TailSpectra {
  const size = nextPowerOfTwo(LEAST_PIECE_S * sampleRateHz);
  const first = Math.floor(arrivalSample - LEAD_S * sampleRateHz);
  const length = Math.min(size, Math.floor(arrivalSample + endS * sampleRateHz) - first);
  const taper = END_TAPER_S * sampleRateHz;
  const startS = (first - arrivalSample) / sampleRateHz;
  const piece = zeros(size);
  return {
    channels: channels.map((samples) => {
      for (let i = Math.max(0, -first); i < length; i++) {
        const edge = Math.min(2 * i, length - i);
        piece[i] =
          edge < taper ? samples[first + i] * smoothStep(edge, 0, taper) : samples[first + i];
      }
      return realFft(piece, zeros(2 * size));
    }),
    binHz: sampleRateHz / size,
    startS,
    endS: startS + length / sampleRateHz - END_TAPER_S,
    topHz: Math.min(TOP_HZ, 0.48 * sampleRateHz),
  };
}

/** An empty spectrum that `toAnalytic` takes, with bins as wide as those of `spectra`. */
export function fineSpectrum({ binHz }: TailSpectra): Float64Array {
  return zeros(2 * nextPowerOfTwo(FINE_RATE_HZ / binHz));
}

export function toAnalytic(
  spectrum: Float64Array,
  { binHz, startS, endS, topHz }: TailSpectra,
): Analytic {
  return {
    values: inverseFft(spectrum, zeros(spectrum.length)),
    rateHz: (binHz * spectrum.length) / 2,
    startS,
    endS,
    topHz,
  };
}

/** The band of the modes, from the channels added with complex weights (interleaved). */
export function combine(spectra: TailSpectra, weights: ArrayLike<number>): Float64Array {
  const { channels, binHz, topHz } = spectra;
  const total = fineSpectrum(spectra);
  const [from, to] = [Math.ceil(RISE_HZ[0] / binHz), Math.floor(topHz / binHz)];
  channels.forEach((spectrum, c) => {
    const [re, im] = [weights[2 * c], weights[2 * c + 1]];
    if (re === 0 && im === 0) return;
    for (let i = 2 * from; i < 2 * to; i += 2) {
      total[i] += re * spectrum[i] - im * spectrum[i + 1];
      total[i + 1] += re * spectrum[i + 1] + im * spectrum[i];
    }
  });
  for (let bin = from; bin < to; bin++) {
    const gain = smoothStep(bin * binHz, ...RISE_HZ) * smoothStep(bin * binHz, topHz, 0.9 * topHz);
    total[2 * bin] *= gain;
    total[2 * bin + 1] *= gain;
  }
  return total;
}
