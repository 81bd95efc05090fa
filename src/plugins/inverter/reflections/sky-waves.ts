import { EARTH_RADIUS_KM, LIGHT_KM_PER_S } from '../../../plugin.js';

export interface Geometry {
  readonly rangeKm: number;
  readonly heightKm: number;
}

/**
 * How long after the ground wave the sky wave of m hops arrives. Over a sphere of radius a it
 * travels 2m·sqrt(a² + (a+h)² − 2a(a+h)·cos(ρ/2ma)), and over a plane sqrt((2mh)² + ρ²).
 * Krivonos 2017, eqs. 2.11 to 2.13.
 */
export function hopDelayS(hops: number, { rangeKm, heightKm }: Geometry, curved: boolean): number {
  const [a, top] = [EARTH_RADIUS_KM, EARTH_RADIUS_KM + heightKm];
  const pathKm = curved
    ? 2 * hops * Math.sqrt(a * a + top * top - 2 * a * top * Math.cos(rangeKm / (2 * hops * a)))
    : Math.sqrt((2 * hops * heightKm) ** 2 + rangeKm ** 2);
  return (pathKm - rangeKm) / LIGHT_KM_PER_S;
}
