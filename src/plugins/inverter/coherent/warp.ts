import { Vector } from '../../../plugin.js';

/** Even steps in u = sqrt(T² − stretch·t0²), in which every mode is a pure tone. */
export interface Warp {
  readonly travelS: number;
  readonly stepS: number;
  readonly offsetSquared: number;
  readonly firstS: number;
  readonly count: number;
}

/** From where the sine of incidence has fallen to `maxSine`, to the delay `endS`. */
export function warpOf(
  travelS: number,
  stepS: number,
  stretch: number,
  maxSine: number,
  endS: number,
): Warp {
  const offsetSquared = stretch * travelS ** 2;
  const firstS = Math.sqrt((travelS / maxSine) ** 2 - offsetSquared);
  const count = stepsUntil({ travelS, stepS, offsetSquared, firstS, count: 0 }, endS);
  return { travelS, stepS, offsetSquared, firstS, count };
}

export function stepsUntil({ travelS, stepS, offsetSquared, firstS }: Warp, endS: number): number {
  const lastS = Math.sqrt(Math.max(0, (travelS + endS) * (travelS + endS) - offsetSquared));
  return Math.max(0, Math.floor((lastS - firstS) / stepS));
}

/** u at `count` steps: step `first`, and every `stride` steps after it. */
export function warpedTimes(warp: Warp, count: number, first = 0, stride = 1): Vector {
  return Vector.ramp(count, warp.firstS + first * warp.stepS, stride * warp.stepS);
}

/** T, the time since the stroke, at each u. */
export function pathTimes({ offsetSquared }: Warp, warpedS: Vector): Vector {
  return warpedS.squared().scaled(1, offsetSquared).sqrt();
}
