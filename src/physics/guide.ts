import { EARTH_RADIUS_KM, LIGHT_KM_PER_S } from './waveguide.js';

export const GUIDE_NAMES = ['magnetised', 'curved', 'flat'] as const;
export type GuideName = (typeof GUIDE_NAMES)[number];

/**
 * How a guide bends the phase of mode n away from the flat guide's. With t0 = ρ/c and T = t0 + τ,
 *
 *     φ = 2π·fc·u − twist·t0/T,    u = sqrt(T² − stretch·t0²).
 */
export interface Guide {
  readonly stretch: (n: number) => number;
  readonly twistRad: number;
}

/** A wave that runs at half the guide's height has h/2a further to go than the ground track. */
const CURVATURE = 1 + 88 / EARTH_RADIUS_KM;

export const GUIDES: Readonly<Record<GuideName, Guide>> = {
  flat: { stretch: () => 1, twistRad: 0 },
  curved: { stretch: () => CURVATURE, twistRad: 0 },
  // Fitted to full-wave solutions; docs/methods.md has the method.
  magnetised: { stretch: (n) => CURVATURE * (1.02 + 0.04 / n), twistRad: 2.2 },
};

/**
 * The cut-off that a frequency at a delay implies: dφ/dT solved for fc. In the flat guide it is
 * Krivonos 2017, eq. 4.3. NaN for a delay too short for the mode to have arrived.
 */
export function impliedCutoffHz(
  point: { readonly frequencyHz: number; readonly delayS: number },
  rangeKm: number,
  guide: Guide,
  n: number,
): number {
  const travelS = rangeKm / LIGHT_KM_PER_S;
  const sine = travelS / (travelS + point.delayS);
  const twistHz = (guide.twistRad * sine * sine) / (2 * Math.PI * travelS);
  return (point.frequencyHz - twistHz) * Math.sqrt(1 - guide.stretch(n) * sine * sine);
}
