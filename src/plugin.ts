/** Everything that a plugin may lean on. The built-in methods use nothing else. */
import type {
  AcquisitionPlugin,
  ClustererPlugin,
  ConditionerPlugin,
  DetectorPlugin,
  InverterPlugin,
  LocatorPlugin,
} from './core/contracts.js';

export { z } from 'zod';

export type * from './core/contracts.js';
export { borrowing } from './core/borrowing.js';
export { TweekscopeError } from './core/errors.js';
export { type FieldChannel, type FieldRecord, samplesOf, type Span } from './core/record.js';
export * from './core/tail.js';
export {
  damageDoubts,
  guideOption,
  recordDoubts,
  ridgeOptions,
  soundTail,
} from './core/inverter-kit.js';
export type { Mode, Profile, Tweek } from './core/solution.js';
export type { Field, Position } from './core/station.js';

export { type Band, BandPass } from './dsp/butterworth.js';
export * from './dsp/fft.js';
export * from './dsp/interpolate.js';
export * from './dsp/minimise.js';
export { type Spectrogram, spectrogram } from './dsp/spectrogram.js';
export * from './dsp/statistics.js';
export * from './dsp/linear.js';
export { fitLine } from './dsp/line-fit.js';
export { SampleWindow } from './dsp/sample-window.js';
export { BandPassBank } from './dsp/simd/band-pass-bank.js';
export { type FastFft, fastFft } from './dsp/simd/fast-fft.js';
export { FractionalReader } from './dsp/simd/fractional-reader.js';
export * from './dsp/simd/chunks.js';
export { withVectors } from './dsp/simd/workspace.js';
export { Vector } from './dsp/simd/vector.js';
export { ComplexVector } from './dsp/simd/complex-vector.js';
export { NormalEquations } from './dsp/simd/normal-equations.js';
export * from './dsp/simd/comb-search.js';
export * from './dsp/simd/levels.js';
export * from './dsp/simd/periodic.js';
export { phasor } from './dsp/phasor.js';

export { destination } from './physics/geodesy.js';
export * from './physics/estimate.js';
export * from './physics/guide.js';
export { findHarmonics, type Harmonic, roughRangeKm } from './physics/harmonics.js';
export { fitRidges, type RidgeFit } from './physics/ridge-fit.js';
export { findRidgePoints, type RidgePoint, type Tail } from './physics/ridge-points.js';
export { ridgeModelError, type Ridges, traceRidges } from './physics/ridges.js';
export { type BandSpectrum, bandSpectrum, pathComponents } from './physics/band-spectrum.js';
export { fitSpectrum, type SpectrumFit } from './physics/spectrum-fit.js';
export { profileHeightKm } from './physics/profile.js';
export * from './physics/waveguide.js';

export { DEFAULT_SCENE, type Scene, type StormCell } from './simulation/scene.js';
export { type SceneBlock, simulateScene, type TrueStroke } from './simulation/scene-stream.js';

export { BYTES_PER_SAMPLE, decodePcm } from './formats/pcm.js';
export { inRealTime } from './formats/real-time.js';
export { openRecording, recordingOptions } from './formats/recordings/open.js';
export { openWav } from './formats/wav-reader.js';

export { type ExternalInverter, externalInverter } from './external/inverter.js';

// These only add types: a plain object is just as good a plugin.
export const defineAcquisition = <O>(plugin: AcquisitionPlugin<O>): AcquisitionPlugin<O> => plugin;
export const defineConditioner = <O>(plugin: ConditionerPlugin<O>): ConditionerPlugin<O> => plugin;
export const defineDetector = <O>(plugin: DetectorPlugin<O>): DetectorPlugin<O> => plugin;
export const defineInverter = <O>(plugin: InverterPlugin<O>): InverterPlugin<O> => plugin;
export const defineLocator = <O>(plugin: LocatorPlugin<O>): LocatorPlugin<O> => plugin;
export const defineClusterer = <O>(plugin: ClustererPlugin<O>): ClustererPlugin<O> => plugin;
