import { type Complex, complex, polar, reciprocal, times } from '../dsp/complex.js';
import { inverseRealFft, nextPowerOfTwo } from '../dsp/fft.js';
import { type Fields, strokeFields } from '../physics/mode-sum.js';
import type { Ionosphere } from '../physics/profile.js';
import { LIGHT_KM_PER_S } from '../physics/waveguide.js';

const RECEIVER = { lowHz: 300, highHz: 13_000, order: 6 };
/** The receiver passes under a thousandth above this. */
const TOP_HZ = 42_000;
/** A tail falls only as a power of time, so the transform is longer lest it wrap round. */
const USUAL_PADDING = 2;

export interface ModelPath extends Ionosphere {
  readonly rangeKm: number;
}

export interface Sampling {
  readonly sampleRateHz: number;
  readonly frameCount: number;
  /** Where ρ/c falls, with its fraction. */
  readonly arrivalSample: number;
  /** The transform is at least this many times as long as the samples. */
  readonly padding?: number;
}

/** In tesla; `Fields` gives the directions. */
export type ModelTweek = Record<keyof Fields, Float64Array>;

/** An analogue Butterworth low-pass at `share` of its corner. */
function lowPass(share: number): Complex {
  let poles = complex(1);
  for (let i = 1; i < RECEIVER.order; i += 2) {
    const damping = 2 * Math.sin((Math.PI * i) / (2 * RECEIVER.order));
    poles = times(poles, complex(1 - share ** 2, damping * share));
  }
  return reciprocal(poles);
}

/** The waveform of a 20 kA stroke behind the receiver's filters. Krivonos 2017, section 2.1. */
export function modelTweek(path: ModelPath, sampling: Sampling): ModelTweek {
  const { sampleRateHz, frameCount, arrivalSample, padding = USUAL_PADDING } = sampling;
  const size = nextPowerOfTwo(padding * frameCount);
  const advanceS = path.rangeKm / LIGHT_KM_PER_S - arrivalSample / sampleRateHz;
  const names = ['vertical', 'across', 'along'] as const;
  const spectra = names.map(() => new Float64Array(2 * size));
  const binHz = sampleRateHz / size;
  for (let bin = 1; bin < Math.min(size / 2, TOP_HZ / binHz); bin++) {
    const hz = bin * binHz;
    const filters = times(lowPass(hz / RECEIVER.highHz), lowPass(-RECEIVER.lowHz / hz));
    const gain = times(filters, polar(sampleRateHz, 2 * Math.PI * hz * advanceS));
    const fields = strokeFields(hz, path.rangeKm, path);
    names.forEach((name, c) => {
      const { re, im } = times(gain, fields[name]);
      spectra[c][2 * bin] = re;
      spectra[c][2 * bin + 1] = im;
    });
  }
  const [vertical, across, along] = spectra.map((each) =>
    inverseRealFft(each).slice(0, frameCount),
  );
  return { vertical, across, along };
}
