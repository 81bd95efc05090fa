import { LIGHT_KM_PER_S } from '../../../plugin.js';
import { zeros } from './arena.js';
import type { PhaseLaw, Ray } from './phase-law.js';
import type { Analytic } from './tail-spectra.js';
import { delayAt, readWarped, warpOf } from './warp.js';

/** Steps of u in one cycle of mode 1, which is also the spacing of a track's points. */
const STEPS = 8;

/** Modes above the second are lost in the noise after this time and so many travel times. */
const HIGH_MODE = { s: 0.035, travels: 3 };

export interface ModeEstimate {
  readonly n: number;
  readonly cutoffHz: number;
}

/** What the phase of every mode follows from. */
export interface Estimate {
  readonly rangeKm: number;
  readonly modes: readonly ModeEstimate[];
  /** The factor on each term of the law. */
  readonly factors: readonly number[];
}

/** Times after the arrival. */
export type Stretch = readonly [fromS: number, toS: number];

/** A tail, and how to read it. */
export interface Reading {
  readonly signal: Analytic;
  readonly law: PhaseLaw;
  /** Where the recorder clipped. */
  readonly spoilt: readonly Stretch[];
}

/** One mode with the estimated phase taken out: where the estimate is right, it stands still. */
export interface Track extends ModeEstimate {
  /** Complex, interleaved. */
  readonly values: Float64Array;
  readonly warpedS: Float64Array;
  readonly rays: readonly Ray[];
  /** For each term of the law, its shape at each point. */
  readonly shapes: readonly Float64Array[];
}

export function alongRays(rays: readonly Ray[], valueOf: (ray: Ray) => number): Float64Array {
  const values = zeros(rays.length);
  for (let i = 0; i < values.length; i++) values[i] = valueOf(rays[i]);
  return values;
}

/** Turns point `i` of a complex series back by an angle. */
export function turnBack(values: Float64Array, i: number, rad: number, out = values): void {
  const cos = Math.cos(rad);
  const sin = Math.sin(rad);
  const re = values[2 * i];
  out[2 * i] = re * cos + values[2 * i + 1] * sin;
  out[2 * i + 1] = values[2 * i + 1] * cos - re * sin;
}

/**
 * Mixes a tone down and averages it under triangles two cycles of mode 1 wide, whose nulls fall on
 * the other modes. Point i is centred on step (i + 1)·STEPS.
 */
function mixDown(warped: Float64Array, points: number, radPerStep: number): Float64Array {
  const sums = zeros(2 * points + 4);
  const [cos, sin] = [Math.cos(radPerStep), -Math.sin(radPerStep)];
  let toneRe = 1;
  let toneIm = 0;
  for (let i = 0; i < (points + 1) * STEPS; i++) {
    const re = warped[2 * i] * toneRe - warped[2 * i + 1] * toneIm;
    const im = warped[2 * i] * toneIm + warped[2 * i + 1] * toneRe;
    const at = 2 * ((i / STEPS) | 0);
    const share = (i % STEPS) / STEPS;
    sums[at] += (1 - share) * re;
    sums[at + 1] += (1 - share) * im;
    sums[at + 2] += share * re;
    sums[at + 3] += share * im;
    const nextRe = toneRe * cos - toneIm * sin;
    toneIm = toneRe * sin + toneIm * cos;
    toneRe = nextRe;
  }
  return sums.subarray(2, 2 * points + 2);
}

/** Reads each mode of an estimate, leaving out points above the band or in spoilt stretches. */
export function readTracks({ signal, law, spoilt }: Reading, estimate: Estimate): Track[] {
  const travelS = estimate.rangeKm / LIGHT_KM_PER_S;
  const [lowest] = estimate.modes;
  const firstHz = lowest.cutoffHz / lowest.n;
  const warp = warpOf(travelS, 1 / (STEPS * firstHz), law.stretch, law.maxSine, signal.endS);
  const warped = zeros(2 * warp.count);
  readWarped(signal, warp, warped);
  const points = Math.max(0, Math.floor(warp.count / STEPS) - 1);
  const rangeRad = 2 * Math.PI * firstHz * travelS;
  const places = Array.from({ length: points }, (_, point) => {
    const delayS = delayAt(warp, (point + 1) * STEPS);
    const u = warp.firstS + (point + 1) / firstHz;
    return { point, delayS, u, sine: travelS / (travelS + delayS), cosine: u / (travelS + delayS) };
  }).filter(
    ({ delayS }) =>
      !spoilt.some(([from, to]) => delayS > from - 1 / firstHz && delayS < to + 1 / firstHz),
  );

  return estimate.modes.map(({ n, cutoffHz }) => {
    const lastS = n <= 2 ? Infinity : HIGH_MODE.s + HIGH_MODE.travels * travelS;
    const kept = places.filter(
      ({ cosine, delayS }) => delayS < lastS && cutoffHz < 0.92 * signal.topHz * cosine,
    );
    const mixed = mixDown(
      warped,
      (kept.at(-1)?.point ?? -1) + 1,
      2 * Math.PI * cutoffHz * warp.stepS,
    );
    const rays = kept.map(({ sine, cosine }): Ray => ({ n, sine, cosine, rangeRad, cutoffHz }));
    const shapes = law.terms.map(({ rad }) => alongRays(rays, rad));
    const values = zeros(2 * kept.length);
    const warpedS = zeros(kept.length);
    kept.forEach(({ point, u }, i) => {
      warpedS[i] = u;
      values[2 * i] = mixed[2 * point];
      values[2 * i + 1] = mixed[2 * point + 1];
      let rad = 0;
      for (let k = 0; k < shapes.length; k++) rad += estimate.factors[k] * shapes[k][i];
      turnBack(values, i, rad);
    });
    return {
      n,
      cutoffHz,
      values,
      rays,
      shapes,

      warpedS,
    };
  });
}
