import { dot, leastSquares } from '../dsp/linear.js';
import type { BandSpectrum } from './band-spectrum.js';
import { isMagnetised } from './estimate.js';
import {
  bandTopHz,
  type Candidate,
  type Dispersion,
  modePhaseRad,
  modeSine,
} from './spectrum-search.js';
import { LIGHT_KM_PER_S } from './waveguide.js';

export type Wave = Omit<Candidate, 'score'>;

/** The bins that a fit uses. A complex spectrum has each twice: its imaginary part is a quarter turn on. */
export interface Rows {
  readonly hz: Float64Array;
  readonly turnRad: Float64Array;
  readonly weights: Float64Array;
  /** Already weighted, as are all columns. */
  readonly values: Float64Array;
  readonly background: readonly Float64Array[];
}

/** A wave with the amplitudes that suit it best. */
export interface Trial {
  readonly wave: Wave;
  /** What the amplitudes multiply. */
  readonly columns: readonly Float64Array[];
  /** How the model moves with the range, the cut-off and the phase. */
  readonly slopes: readonly [Float64Array, Float64Array, Float64Array];
  /** The wave's part of the model. */
  readonly fitted: Float64Array;
  readonly residuals: Float64Array;
  readonly misfit: number;
}

/** Terms of the polynomials for mode 1's amplitude and for what lies under it. */
const TERMS = { amplitude: 5, narrowAmplitude: 3, background: 3 };
/** Under a magnetised ionosphere the phase strays from the guide's above this sine. */
const MIXED_SINE = 0.35;
/** Nearer the cut-off, loss rounds the phase off. */
const LEAST_SINE = 0.12;
/** Mode 0 is alone between these shares of the cut-off, which pins the background. */
const UNDER = { from: 0.7, to: 0.95 };
const MIN_BINS = 8;

function powersOf(x: Float64Array, factor: Float64Array, terms: number): Float64Array[] {
  const columns = [factor];
  while (columns.length < terms) columns.push(columns[columns.length - 1].map((y, i) => y * x[i]));
  return columns;
}

/** When a frequency of mode 1 arrives: t0·(1/S − 1). NaN under the cut-off. */
export function groupDelayS(hz: number, { rangeKm, cutoffHz }: Wave): number {
  return (rangeKm / LIGHT_KM_PER_S) * (1 / modeSine(hz, cutoffHz) - 1);
}

/** The band of a wave; null if too little of it was recorded. */
export function rowsFor(spectrum: BandSpectrum, wave: Wave, { guide }: Dispersion): Rows | null {
  const { parts, mixed, fromS, endS } = spectrum;
  const { cutoffHz } = wave;
  const binsWhere = (test: (hz: number) => boolean): number[] =>
    [...spectrum.hz.keys()].filter((k) => test(spectrum.hz[k]));
  const above = binsWhere((hz) => {
    const inBand = modeSine(hz, cutoffHz) > LEAST_SINE && hz < bandTopHz(cutoffHz, guide);
    return inBand && groupDelayS(hz, wave) > fromS && groupDelayS(hz, wave) < endS;
  });
  if (above.length < MIN_BINS * spectrum.oversampling) return null;
  const real = parts.length === 1;
  const pinned = mixed && !real && !isMagnetised(guide);
  const under = binsWhere((hz) => pinned && hz > UNDER.from * cutoffHz && hz < UNDER.to * cutoffHz);
  const bins = [...under, ...above];
  const column = (value: (k: number, part: number) => number): Float64Array =>
    Float64Array.from(parts.flatMap((_, part) => bins.map((k) => value(k, part))));
  const hz = column((k) => spectrum.hz[k]);
  const weights = hz.map((f) =>
    isMagnetised(guide) ? 1 / Math.hypot(1, (modeSine(f, cutoffHz) / MIXED_SINE) ** 4) : 1,
  );
  const weighted = (values: Float64Array): Float64Array => values.map((y, i) => y * weights[i]);
  // A power spectrum has mode 1's own power under the beats, and that is smooth only in the sine.
  const x = hz.map((f) => (real ? modeSine(f, cutoffHz) : f / cutoffHz - 1) - 0.5);
  const backgroundOf = (own: number): Float64Array[] =>
    powersOf(
      x,
      weighted(column((_, part) => Number(part === own))),
      TERMS.background + Number(real),
    );
  return {
    hz,
    weights,
    turnRad: column((_, part) => (-part * Math.PI) / 2),
    values: weighted(column((k, part) => parts[part][k])),
    background: mixed ? parts.flatMap((_, own) => backgroundOf(own)) : [],
  };
}

/** Fits a smooth, real amplitude to a wave, over the background. So only its phase is tested. */
export function tryWave(rows: Rows, wave: Wave, dispersion: Dispersion): Trial {
  const { hz, turnRad, weights, values, background } = rows;
  const rings = (i: number): boolean => hz[i] > wave.cutoffHz;
  const phaseAt = (at: Wave): Float64Array =>
    hz.map((f, i) => (rings(i) ? modePhaseRad(f, at, dispersion) : 0));
  const phase = phaseAt(wave);
  const x = hz.map((f, i) => (rings(i) ? modeSine(f, wave.cutoffHz) - 0.5 : 0));
  const [cos, sin] = [Math.cos, Math.sin].map((of) =>
    phase.map((rad, i) => (rings(i) ? weights[i] * of(rad + wave.phaseRad + turnRad[i]) : 0)),
  );
  const terms = isMagnetised(dispersion.guide) ? TERMS.narrowAmplitude : TERMS.amplitude;
  const columns = [...powersOf(x, cos, terms), ...background];
  const { weights: sizes, residuals } = leastSquares(columns, values);
  const polynomial = sizes.slice(0, terms);
  const amplitude = x.map((at) => polynomial.reduceRight((total, size) => total * at + size, 0));
  const byPhase = sin.map((value, i) => -amplitude[i] * value);
  const step = 0.01;
  const slope = (name: 'rangeKm' | 'cutoffHz'): Float64Array =>
    phaseAt({ ...wave, [name]: wave[name] - step }).map(
      (rad, i) => (byPhase[i] * (phase[i] - rad)) / step,
    );
  return {
    wave,
    columns,
    slopes: [slope('rangeKm'), slope('cutoffHz'), byPhase],
    fitted: cos.map((value, i) => amplitude[i] * value),
    residuals,
    misfit: dot(residuals, residuals),
  };
}
