import { standardError } from '../dsp/linear.js';
import { meanSquare } from '../dsp/statistics.js';
import { modeHeightKm } from '../physics/profile.js';
import { type ModelPath, modelTweek } from './model-tweek.js';

/** 40 ms, of which 2.56 ms precede the arrival. Krivonos 2017, sections 2.2.2 and 2.5. */
export const STUDY_SAMPLING = {
  sampleRateHz: 48_000,
  frameCount: 1920,
  arrivalSample: 122.88,
  padding: 16,
} as const;
const SNR_SPAN_S = 0.02;
export const STUDY_MODES = [1, 2, 3] as const;

/** The magnetic field across the path, scaled so that its first 20 ms have a power of 1. */
export function studyTweek(path: ModelPath, lagSamples = 0): Float64Array {
  const arrivalSample = STUDY_SAMPLING.arrivalSample + lagSamples;
  const { across } = modelTweek(path, { ...STUDY_SAMPLING, arrivalSample });
  const rms = Math.sqrt(meanSquare(across, 0, SNR_SPAN_S * STUDY_SAMPLING.sampleRateHz));
  return across.map((value) => value / rms);
}

/** The standard deviation of white noise that lies `snrDb` under a `studyTweek`. */
export function noiseLevel(snrDb: number): number {
  return 10 ** (-snrDb / 20);
}

/** The least standard deviations that an unbiased method can have. */
export interface Bound {
  readonly rangeKm: number;
  /** For each of `STUDY_MODES`. */
  readonly heightsKm: readonly number[];
}

const STEPS_KM = { rangeKm: 0.2, referenceHeightKm: 0.01, scaleHeightKm: 0.005 } as const;
const STEP_SAMPLES = 0.01;

/**
 * The Cramér-Rao bound at an SNR of 0 dB; it is proportional to `noiseLevel`. The unknowns are ρ, H,
 * ζ, the stroke's strength and a delay: the arrival is given, but not the receiver's lag behind it.
 */
export function cramerRaoBound(path: ModelPath): Bound {
  const slopeOf = (name: keyof ModelPath, of: (path: ModelPath) => Float64Array): Float64Array => {
    const [below, above] = [-1, 1].map((side) =>
      of({ ...path, [name]: path[name] + side * STEPS_KM[name] }),
    );
    return above.map((value, i) => (value - below[i]) / (2 * STEPS_KM[name]));
  };
  const heights = (at: ModelPath): Float64Array =>
    Float64Array.from(STUDY_MODES, (n) => modeHeightKm(n, at));
  const strength = studyTweek(path);
  const delay = studyTweek(path, STEP_SAMPLES).map((value, i) => value - strength[i]);
  const range = slopeOf('rangeKm', studyTweek);
  const [reference, scale] = (['referenceHeightKm', 'scaleHeightKm'] as const).map((name) => ({
    wave: slopeOf(name, studyTweek),
    heights: slopeOf(name, heights),
  }));
  return {
    rangeKm: standardError(range, [strength, delay, reference.wave, scale.wave]),
    heightsKm: STUDY_MODES.map((_, m) => {
      // With h_n as an unknown in place of H, a change of ζ carries H along to hold h_n still.
      const byHeight = reference.wave.map((value) => value / reference.heights[m]);
      const byScale = scale.wave.map((value, i) => value - scale.heights[m] * byHeight[i]);
      return standardError(byHeight, [strength, delay, range, byScale]);
    }),
  };
}
