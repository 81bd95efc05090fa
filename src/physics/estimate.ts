import type { Guide } from './guide.js';

/** A range and cut-offs with the errors that noise and timing bring: one standard deviation. */
export interface Estimate {
  readonly rangeKm: number;
  readonly rangeErrorKm: number;
  readonly modes: readonly {
    readonly n: number;
    readonly cutoffHz: number;
    readonly cutoffErrorHz: number;
    /** How far the cut-off would move if the range were wrong. */
    readonly cutoffHzPerKm: number;
    /** The mean delay of the ringing that the cut-off rests on. */
    readonly spanS: number;
  }[];
}

/** What a method's picture of the guide misses on a given path. */
export interface ModelError {
  /** Shares of the values. */
  readonly range: number;
  readonly cutoff: number;
  /** A bend in a mode's phase, which shifts its cut-off the more, the shorter it rings. */
  readonly bendRad: number;
  /** The loosest cut-off that the method may give without a flag, as a share; there is a default. */
  readonly loosestCutoff?: number;
}

/** An estimate with every error in it, and its reasons for doubt: an inverter's result. */
export interface Conclusion {
  readonly rangeKm: number;
  readonly rangeErrorKm: number;
  readonly modes: readonly { n: number; cutoffHz: number; cutoffErrorHz: number }[];
  readonly flags: readonly string[];
}

/** Beyond these shares, an error of two standard deviations would make the result useless. */
const MAX_ERROR = { range: 0.1, cutoff: 0.0085 };

/** Only a magnetised guide twists the phase, and only it carries two polarisations that beat. */
export function isMagnetised(guide: Guide): boolean {
  return guide.twistRad !== 0;
}

/**
 * A wave trails ρ/c for reasons other than the guide. The stroke's own length and a receiver's
 * low-pass delay every frequency alike; its high-pass, near 300 Hz, as much again at mode 1.
 */
const LAG = { usualS: 60e-6, errorS: 30e-6, doubledAtHz: 1700 };

/** The usual lag. The magnetised guide's constants were fitted with it, so there it is none. */
export function lagS(frequencyHz: number, guide: Guide): number {
  return isMagnetised(guide) ? 0 : LAG.usualS * (1 + (LAG.doubledAtHz / frequencyHz) ** 2);
}

/** The phase that `lagS` takes from a spectrum: its integral over ω. */
export function lagRad(frequencyHz: number, guide: Guide): number {
  const shapeHz = frequencyHz - LAG.doubledAtHz ** 2 / frequencyHz;
  return isMagnetised(guide) ? 0 : 2 * Math.PI * LAG.usualS * shapeHz;
}

/** How far the true lag, with the detector's error, may be from the usual. */
export function lagErrorS(frequencyHz: number): number {
  return LAG.errorS * (1 + (LAG.doubledAtHz / frequencyHz) ** 2);
}

/** Adds the model's error to an estimate, and flags it if it is then too loose to use. */
export function conclude(
  estimate: Estimate,
  model: ModelError,
  doubts: readonly string[],
): Conclusion | null {
  const { rangeKm } = estimate;
  const modelKm = model.range * rangeKm;
  const rangeErrorKm = Math.hypot(estimate.rangeErrorKm, modelKm);
  const modes = estimate.modes.map(({ n, cutoffHz, cutoffErrorHz, cutoffHzPerKm, spanS }) => ({
    n,
    cutoffHz,
    cutoffErrorHz: Math.hypot(
      cutoffErrorHz,
      cutoffHzPerKm * modelKm,
      model.cutoff * cutoffHz,
      model.bendRad / (2 * Math.PI * spanS),
    ),
  }));
  const values = [rangeKm, rangeErrorKm, ...modes.flatMap((m) => [m.cutoffHz, m.cutoffErrorHz])];
  if (!values.every((value) => value > 0 && value < Infinity)) return null;
  const { loosestCutoff = MAX_ERROR.cutoff } = model;
  const loose = modes.every((mode) => mode.cutoffErrorHz > loosestCutoff * mode.cutoffHz);
  const flags = [
    ...doubts,
    ...(rangeErrorKm > MAX_ERROR.range * rangeKm ? ['range-uncertain'] : []),
    ...(loose ? ['height-uncertain'] : []),
  ];
  return { rangeKm, rangeErrorKm, modes, flags };
}
