export const LIGHT_KM_PER_S = 299_792.458;
export const EARTH_RADIUS_KM = 6371;

/** Mode n is cut off where n half wavelengths span the guide: h = n·c / 2fc. */
export function reflectionHeightKm(n: number, cutoffHz: number): number {
  return (n * LIGHT_KM_PER_S) / (2 * cutoffHz);
}

/** The inverse of `reflectionHeightKm`. */
export function modeCutoffHz(n: number, heightKm: number): number {
  return (n * LIGHT_KM_PER_S) / (2 * heightKm);
}

/**
 * Cosine of the angle of incidence of what arrives `delayS` after the ground wave, in a flat guide:
 * sqrt(1 − (ρ / (ρ + cτ))²). It is the ratio of a mode's cut-off to its frequency.
 */
export function incidenceCosine(rangeKm: number, delayS: number): number {
  const sine = rangeKm / (rangeKm + LIGHT_KM_PER_S * delayS);
  return Math.sqrt(1 - sine * sine);
}

/** Frequency of a mode `delayS` after the ground wave, in a flat guide. Krivonos 2017, eq. 4.1. */
export function instantFrequencyHz(cutoffHz: number, rangeKm: number, delayS: number): number {
  return cutoffHz / incidenceCosine(rangeKm, delayS);
}

/**
 * The delay from which Earth's curvature moves the first mode by under 10 Hz: 2 ms for each
 * 1000 km. Krivonos 2017, eq. 2.14.
 */
export function flatFromDelayS(rangeKm: number): number {
  return 2e-6 * rangeKm;
}
