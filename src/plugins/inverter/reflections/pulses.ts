import {
  argMax,
  clamp,
  inverseFft,
  median,
  nextPowerOfTwo,
  parabolaPeak,
  powerAt,
  realFft,
  smoothStep,
  type Tail,
} from '../../../plugin.js';

export interface Pulse {
  readonly delayS: number;
  /** Its power over the noise's. */
  readonly snr: number;
}

/** A smooth band rings least. It lies above mode 1's slow tail and under the transmitters. */
const BAND_HZ = { from: 2000, to: 17_000 };
const SPAN_S = { before: 0.0025, after: 0.008 };
const FADE_S = 0.0005;
const FINE_RATE_HZ = 150_000;
/** Of a noiseless record, as a share of the peak power. */
const LEAST_NOISE = 1e-9;
const MIN_SNR = 8;
/** A pulse has this many times the power of the valleys beside it. */
const MIN_RELIEF = 2;

/** The middle of the band, which the pulses' height belongs to. */
export function pulseFrequencyHz(sampleRateHz: number): number {
  return (BAND_HZ.from + Math.min(BAND_HZ.to, sampleRateHz / 2)) / 2;
}

/** The channels' summed power envelope, finely sampled, and the point at which the arrival falls. */
function envelopeOf(tail: Tail): { power: Float64Array; rateHz: number; arrival: number } {
  const { channels, sampleRateHz, arrivalSample, endS } = tail;
  const first = Math.max(0, Math.ceil(arrivalSample - SPAN_S.before * sampleRateHz));
  const length = Math.floor(arrivalSample + Math.min(endS, SPAN_S.after) * sampleRateHz) - first;
  const size = nextPowerOfTwo(length);
  const upsampling = 2 ** Math.max(0, Math.ceil(Math.log2(FINE_RATE_HZ / sampleRateHz)));
  const widthHz = 2 * (pulseFrequencyHz(sampleRateHz) - BAND_HZ.from);
  const power = new Float64Array(length * upsampling);
  for (const samples of channels) {
    const piece = new Float64Array(size);
    for (let i = 0; i < length; i++) {
      piece[i] = samples[first + i] * smoothStep(Math.min(i, length - i), 0, FADE_S * sampleRateHz);
    }
    const spectrum = realFft(piece);
    const padded = new Float64Array(2 * size * upsampling);
    for (let i = 0; i < size; i++) {
      const share = (((i >> 1) * sampleRateHz) / size - BAND_HZ.from) / widthHz;
      padded[i] = spectrum[i] * Math.sin(Math.PI * clamp(share, 0, 1)) ** 2;
    }
    const analytic = inverseFft(padded);
    for (let i = 0; i < power.length; i++) power[i] += powerAt(analytic, i);
  }
  return {
    power,
    rateHz: sampleRateHz * upsampling,
    arrival: (arrivalSample - first) * upsampling,
  };
}

function valley(power: Float64Array, peak: number, step: 1 | -1): number {
  let at = peak;
  while (power[at + step] < power[at]) at += step;
  return power[at];
}

/** The separate pulses of the first milliseconds, in time order. */
export function findPulses(tail: Tail): Pulse[] {
  const { power, rateHz, arrival } = envelopeOf(tail);
  const before = power.subarray(FADE_S * rateHz, Math.max(0, arrival - FADE_S * rateHz));
  const noise = Math.max(median(before) / Math.LN2, LEAST_NOISE * power[argMax(power)]);
  const pulses: Pulse[] = [];
  const end = power.length - FADE_S * rateHz;
  for (let i = Math.max(1, Math.ceil(arrival)); i < end; i++) {
    const [before, peak, after] = [power[i - 1], power[i], power[i + 1]];
    if (!(peak > before && peak >= after && peak > MIN_SNR * noise)) continue;
    const relief = peak / Math.max(valley(power, i, -1), valley(power, i, 1));
    const delayS = (i + parabolaPeak(before, peak, after) - arrival) / rateHz;
    if (relief > MIN_RELIEF) pulses.push({ delayS, snr: peak / noise });
  }
  return pulses;
}
