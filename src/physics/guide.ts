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
  // A short form of the coherent inverter's phase law, for methods that read only frequency.
  magnetised: { stretch: (n) => CURVATURE * (1.01 + 0.04 / n), twistRad: 1.9 },
};

/**
 * The cut-off that a frequency at a delay implies: dφ/dT solved for fc. In the flat guide it is
 * Krivonos 2017, eq. 4.3. NaN for a delay too short for the mode to have arrived.
 * A Gaussian window of `sigmaS` reads a bending ridge high by σ²·f″/2, which is taken off.
 */
export function impliedCutoffHz(
  point: { readonly frequencyHz: number; readonly delayS: number; readonly sigmaS: number },
  rangeKm: number,
  guide: Guide,
  n: number,
): number {
  const travelS = rangeKm / LIGHT_KM_PER_S;
  const totalS = travelS + point.delayS;
  const sineSquared = guide.stretch(n) * (travelS / totalS) ** 2;
  const cosineSquared = 1 - sineSquared;
  const twistHz = (guide.twistRad * travelS) / (2 * Math.PI * totalS * totalS);
  const bend = 1.5 * sineSquared * (point.sigmaS / (totalS * cosineSquared)) ** 2;
  return ((point.frequencyHz - twistHz) * Math.sqrt(cosineSquared)) / (1 + bend);
}
