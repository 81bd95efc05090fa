import { inverseRealFft } from '../dsp/fft.js';
import type { Random } from '../dsp/random.js';
import { meanSquare } from '../dsp/statistics.js';

const PERIOD_POINTS = 8192;
const TOP_HZ = 5000;
/** The mains frequency swings by this share, once in this time. */
const WANDER = { share: 0.001, periodS: 47 };

/** Odd harmonics that fall as 1/n, with random phases, on a mains whose frequency wanders. */
export class MainsHum {
  readonly #period: Float64Array;

  constructor(
    private readonly mainsHz: number,
    private readonly sampleRateHz: number,
    rms: number,
    random: Random,
  ) {
    const spectrum = new Float64Array(2 * PERIOD_POINTS);
    for (let n = 1; n * mainsHz < Math.min(TOP_HZ, 0.45 * sampleRateHz); n += 2) {
      const phase = random.uniform(0, 2 * Math.PI);
      spectrum.set([Math.cos(phase) / n, Math.sin(phase) / n], 2 * n);
    }
    const shape = inverseRealFft(spectrum);
    const scale = rms / Math.sqrt(meanSquare(shape));
    this.#period = Float64Array.of(...shape, shape[0]).map((value) => scale * value);
  }

  #cyclesAt(frame: number): number {
    const timeS = frame / this.sampleRateHz;
    const omega = (2 * Math.PI) / WANDER.periodS;
    return this.mainsHz * (timeS + (WANDER.share / omega) * Math.sin(omega * timeS));
  }

  /** The samples should last well under a second, for the frequency is held across them. */
  addTo(samples: Float32Array, firstFrame: number): void {
    const cycles = this.#cyclesAt(firstFrame);
    const step = (this.#cyclesAt(firstFrame + samples.length) - cycles) / samples.length;
    const period = this.#period;
    for (let i = 0, phase = cycles % 1; i < samples.length; i++, phase += step) {
      if (phase >= 1) phase -= 1;
      const at = phase * PERIOD_POINTS;
      const below = Math.floor(at);
      samples[i] += period[below] + (at - below) * (period[below + 1] - period[below]);
    }
  }
}
