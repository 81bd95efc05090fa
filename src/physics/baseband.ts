import { median, movingMean } from '../dsp/statistics.js';
import type { Guide } from './guide.js';
import { aerialsOf, type Tail } from './ridge-points.js';
import { LIGHT_KM_PER_S } from './waveguide.js';

/** The curve along which one mode falls. */
export interface Curve {
  readonly n: number;
  readonly cutoffHz: number;
  readonly rangeKm: number;
  readonly guide: Guide;
}

export interface BasebandChannel {
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** One over each block's noise power; 0 in a dead channel. */
  readonly trust: Float64Array;
}

/**
 * A mode with its curve taken off, so that what is left of its frequency is the curve's error.
 * Time runs as u = sqrt(T² − t0²), in which every mode is a pure tone. Block j is centred on
 * u = (first + j)·periodS.
 */
export interface Baseband {
  readonly curve: Curve;
  readonly periodS: number;
  readonly first: number;
  readonly length: number;
  readonly channels: readonly BasebandChannel[];
}

/** The time since the stroke, T, at a warped time u. */
export function totalTimeS({ n, rangeKm, guide }: Curve, warpedS: number): number {
  return Math.sqrt(warpedS ** 2 + guide.stretch(n) * (rangeKm / LIGHT_KM_PER_S) ** 2);
}

/**
 * The noise of each block, from second differences: those cancel the mode and keep what lies some
 * hundreds of hertz beside it. So a block that another atmospheric crosses counts for little.
 */
function trustOf(aerial: readonly Omit<BasebandChannel, 'trust'>[]): Float64Array {
  const power = new Float64Array(aerial[0].re.length);
  for (const part of aerial.flatMap(({ re, im }) => [re, im])) {
    for (let j = 0; j < power.length; j++) {
      const at = Math.min(Math.max(j, 1), power.length - 2);
      // White noise under triangular blocks has 8/3 of its power in the second difference.
      power[j] += ((3 / 8) * (part[at - 1] - 2 * part[at] + part[at + 1]) ** 2) / aerial.length;
    }
  }
  const usual = median(movingMean(power, 4));
  return movingMean(power, 1).map((local) => (usual > 0 ? 1 / Math.max(usual, local - usual) : 0));
}

/**
 * Mixes a mode down from u = `fromS` on. A block is a triangle that reaches one period of mode 1
 * to each side, which has a null on every other mode. Null if the tail holds too few blocks.
 */
export function toBaseband(tail: Tail, curve: Curve, fromS: number): Baseband | null {
  const { sampleRateHz, arrivalSample, endS } = tail;
  const { n, cutoffHz, rangeKm, guide } = curve;
  const travelS = rangeKm / LIGHT_KM_PER_S;
  const onsetSquared = totalTimeS(curve, 0) ** 2;
  const periodS = n / cutoffHz;
  const first = Math.max(2, Math.round(fromS / periodS));
  const length = Math.floor(Math.sqrt((travelS + endS) ** 2 - onsetSquared) / periodS) - first - 1;
  if (!(length >= 5)) return null;

  const sampleAt = (block: number): number =>
    Math.ceil(arrivalSample + (totalTimeS(curve, block * periodS) - travelS) * sampleRateHz);
  const start = sampleAt(first - 1);
  const count = sampleAt(first + length) - start;
  const [position, cos, sin] = [0, 1, 2].map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const totalS = travelS + (start + i - arrivalSample) / sampleRateHz;
    const warpedS = Math.sqrt(totalS * totalS - onsetSquared);
    const phase = 2 * Math.PI * cutoffHz * warpedS - (guide.twistRad * travelS) / totalS;
    position[i] = warpedS / periodS - first + 1;
    cos[i] = (Math.cos(phase) * totalS) / warpedS;
    sin[i] = (-Math.sin(phase) * totalS) / warpedS;
  }
  const mix = (samples: ArrayLike<number>, carrier: Float64Array): Float64Array => {
    const blocks = new Float64Array(length + 3);
    for (let i = 0; i < count; i++) {
      const below = position[i] | 0;
      const value = samples[start + i] * carrier[i];
      const share = value * (position[i] - below);
      blocks[below] += value - share;
      blocks[below + 1] += share;
    }
    return blocks.subarray(1, length + 1);
  };
  const channels = aerialsOf(tail).flatMap((aerial) => {
    const mixed = aerial.map((samples) => ({ re: mix(samples, cos), im: mix(samples, sin) }));
    const trust = trustOf(mixed);
    return mixed.map((channel) => ({ ...channel, trust }));
  });
  return { curve, periodS, first, length, channels };
}
