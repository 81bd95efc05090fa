import type { Position } from './station.js';

/** One waveguide mode of a tweek. Errors are one standard deviation; null means unknown. */
export interface Mode {
  readonly n: number;
  readonly cutoffHz: number;
  readonly heightKm: number;
  readonly heightErrorKm: number | null;
}

/** The exponential conductivity profile: H and ζ. H is not Wait's h′. */
export interface Profile {
  readonly referenceHeightKm: number;
  readonly scaleHeightKm: number;
  readonly referenceHeightErrorKm: number | null;
  readonly scaleHeightErrorKm: number | null;
}

export interface Tweek {
  readonly inverter: string;
  /** True exactly when `flags` is empty. */
  readonly accepted: boolean;
  /** Each reason for doubt. */
  readonly flags: readonly string[];
  readonly rangeKm: number;
  readonly rangeErrorKm: number | null;
  /** In rising `n`; mode 1 may be missing. */
  readonly modes: readonly Mode[];
  readonly profile: Profile | null;
}

/** What one Analysis made of one Record. */
export interface Solution {
  /** Toward the stroke, clockwise from true north. */
  readonly bearingDeg: number | null;
  /** The stroke may as well lie at `bearingDeg + 180`. Null without a bearing. */
  readonly bearingAmbiguous: boolean | null;
  readonly location: Position | null;
  readonly tweek: Tweek | null;
  /** Why a plugin failed on this Record; null if none did. */
  readonly failure: string | null;
}
