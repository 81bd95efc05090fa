import type { Vector } from '../../../plugin.js';

/** Where the points of a tail lie. */
export interface Rays {
  /** S = t0/T, the sine of the angle of incidence, and C = u/T. */
  readonly sine: Vector;
  readonly cosine: Vector;
  /** u. */
  readonly warpedS: Vector;
  /** K = 2π·f_c1·t0: the range in radians of the first mode's cut-off. */
  readonly rangeRad: number;
}

export interface ModeEstimate {
  readonly n: number;
  readonly cutoffHz: number;
}

/** A mode at its points. */
export type ModeRays = ModeEstimate & Rays;

/** A quantity along a mode. */
export type Curve = (mode: ModeRays) => Vector;
