import {
  ComplexVector,
  fastFft,
  nextPowerOfTwo,
  type Sampled,
  smoothStep,
  type RecordTail,
  Vector,
} from '../../../plugin.js';

/** The piece that is transformed starts this long before the arrival. */
export const LEAD_S = 0.001;
const LEAST_PIECE_S = 0.08;
const END_TAPER_S = 0.001;
const FINE_RATE_HZ = 40_000;
const RISE_HZ = [500, 1350] as const;
const TOP_HZ = 12_500;

/** The spectra of a tail's channels, from just before the arrival on. */
export interface TailSpectra {
  /** Up to `topHz`. Made when first asked for: two loops need no third channel. */
  readonly channel: (index: number) => ComplexVector;
  readonly binHz: number;
  /** The delay of the piece's first sample; about −`LEAD_S`. */
  readonly startS: number;
  /** The last delay that can be read. */
  readonly endS: number;
  /** Above this the modes are not read. */
  readonly topHz: number;
}

/** A complex signal of positive frequencies, sampled finely enough to be read between samples. */
export type Analytic = Sampled & Pick<TailSpectra, 'endS' | 'topHz'>;

/** In samples: `length` from `first` on, tapered over `taper` and padded to `size`. So many `bins` are kept. */
type Piece = Readonly<Record<'first' | 'length' | 'taper' | 'size' | 'bins', number>>;

function spectrumOf(
  samples: Float64Array,
  { first, length, taper, size, bins }: Piece,
): ComplexVector {
  const fft = fastFft(size, 'real');
  const from = Math.max(0, -first);
  const piece = fft.data.fill(0, 0, from).fill(0, length);
  piece.set(samples.subarray(first + from, first + length), from);
  for (let i = from; 2 * i < taper; i++) piece[i] *= smoothStep(2 * i, 0, taper);
  for (let i = length - 1; length - i < taper; i--) piece[i] *= smoothStep(length - i, 0, taper);
  fft.forward();
  return ComplexVector.fromPairs(fft.vector.slice(0, 2 * bins));
}

export function tailSpectra({
  channels,
  sampleRateHz,
  arrivalSample,
  endS,
}: RecordTail): TailSpectra {
  const size = nextPowerOfTwo(LEAST_PIECE_S * sampleRateHz);
  const first = Math.floor(arrivalSample - LEAD_S * sampleRateHz);
  const length = Math.min(size, Math.floor(arrivalSample + endS * sampleRateHz) - first);
  const startS = (first - arrivalSample) / sampleRateHz;
  const binHz = sampleRateHz / size;
  const topHz = Math.min(TOP_HZ, 0.48 * sampleRateHz);
  const piece = {
    first,
    length,
    size,
    taper: END_TAPER_S * sampleRateHz,
    bins: Math.floor(topHz / binHz),
  };
  const made: ComplexVector[] = [];
  return {
    channel: (index) => (made[index] ??= spectrumOf(channels[index], piece)),
    binHz,
    startS,
    endS: startS + length / sampleRateHz - END_TAPER_S,
    topHz,
  };
}

/** Some bins of a spectrum, from bin `first` on. */
export interface Bins {
  readonly first: number;
  readonly values: ComplexVector;
}

/** The signal whose spectrum is the sum of `parts`. Its scale is arbitrary. */
export function toAnalytic(
  parts: readonly Bins[],
  { binHz, startS, endS, topHz }: TailSpectra,
): Analytic {
  const size = nextPowerOfTwo(FINE_RATE_HZ / binHz);
  const fft = fastFft(size, 'complex');
  fft.data.fill(0);
  for (const { first, values } of parts) values.addTo(fft.vector.slice(2 * first));
  return { pairs: Vector.from(fft.backward()), rateHz: binHz * size, startS, endS, topHz };
}

let band = { binHz: 0, topHz: 0, gains: new Float32Array(0) };

/** The band's gain at each bin below its top. One record after another has the same. */
function bandGains({ binHz, topHz }: TailSpectra): Float32Array {
  if (band.binHz !== binHz || band.topHz !== topHz) {
    const gains = new Float32Array(Math.floor(topHz / binHz));
    for (let bin = 0; bin < gains.length; bin++) {
      const hz = bin * binHz;
      gains[bin] = smoothStep(hz, RISE_HZ[0], RISE_HZ[1]) * smoothStep(hz, topHz, 0.9 * topHz);
    }
    band = { binHz, topHz, gains };
  }
  return band.gains;
}

/** The band of the modes, from the channels added with complex weights (interleaved). */
export function combine(spectra: TailSpectra, weights: readonly number[]): ComplexVector {
  const channels: ComplexVector[] = [];
  const factors: number[] = [];
  for (let i = 0; i < weights.length; i += 2) {
    if (weights[i] === 0 && weights[i + 1] === 0) continue;
    channels.push(spectra.channel(i / 2));
    factors.push(weights[i], weights[i + 1]);
  }
  if (channels.length === 0) return ComplexVector.combination([spectra.channel(0)], [0, 0]);
  return ComplexVector.combination(channels, factors).weighed(Vector.from(bandGains(spectra)));
}
