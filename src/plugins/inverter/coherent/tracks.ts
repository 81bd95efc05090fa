import { ComplexVector, LIGHT_KM_PER_S, phasor, Vector } from '../../../plugin.js';
import type { PhaseLaw } from './phase-law.js';
import type { ModeEstimate, ModeRays } from './rays.js';
import type { Analytic } from './tail-spectra.js';
import { pathTimes, type Warp, warpedTimes, warpOf } from './warp.js';

/** Steps of u in one cycle of mode 1, which is also the spacing of a track's points. */
const STEPS = 8;

/** Modes above the second are lost in the noise after this time and so many travel times. */
const HIGH_MODE = { s: 0.035, travels: 3 };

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
export interface Track {
  readonly mode: ModeRays;
  readonly values: ComplexVector;
  /** For each term of the law, its shape. */
  readonly shapes: readonly Vector[];
}

/** For each step of two cycles, the signal there at every point. Point i is centred on step (i + 1)·STEPS. */
function readSteps(
  { pairs, rateHz, startS }: Analytic,
  warp: Warp,
  points: number,
): ComplexVector[] {
  const steps = new Array<ComplexVector>(2 * STEPS);
  for (let k = 0; k < STEPS; k++) {
    const timesS = pathTimes(warp, warpedTimes(warp, points + 1, k, STEPS));
    const cycles = ComplexVector.readCubic(
      pairs,
      timesS.scaled(rateHz, -rateHz * (warp.travelS + startS)),
    );
    steps[k] = cycles.slice(0, points);
    steps[STEPS + k] = cycles.slice(1);
  }
  return steps;
}

/** Mixes a tone down and averages it under triangles two cycles wide, whose nulls fall on the other modes. */
function mixDown(steps: readonly ComplexVector[], radPerStep: number): ComplexVector {
  const factors: number[] = [];
  for (let k = 0; k < 2 * STEPS; k++) {
    const tone = phasor(-k * radPerStep);
    const height = 1 - Math.abs(k / STEPS - 1);
    factors.push(height * tone[0], height * tone[1]);
  }
  return ComplexVector.combination(steps, factors);
}

/** The points that lie over `reachS` from every spoilt stretch. */
function soundPoints(delaysS: Vector, spoilt: readonly Stretch[], reachS: number): number[] {
  const isSound = (delayS: number): boolean =>
    spoilt.every(([fromS, toS]) => delayS <= fromS - reachS || delayS >= toS + reachS);
  return Array.from(delaysS.view()).flatMap((delayS, point) => (isSound(delayS) ? [point] : []));
}

/** How many of the rising values are up to `limit`. */
function countUpTo(values: Vector, limit: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >> 1;
    if (values.get(middle) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Reads each mode of an estimate, leaving out points above the band or in spoilt stretches. */
export function readTracks({ signal, law, spoilt }: Reading, estimate: Estimate): Track[] {
  const travelS = estimate.rangeKm / LIGHT_KM_PER_S;
  const firstHz = estimate.modes[0].cutoffHz / estimate.modes[0].n;
  const warp = warpOf(travelS, 1 / (STEPS * firstHz), law.stretch, law.maxSine, signal.endS);
  const count = Math.max(0, Math.floor(warp.count / STEPS) - 1);
  let steps = readSteps(signal, warp, count);
  let points = Vector.ramp(count, 0, 1);
  let warpedS = warpedTimes(warp, count, STEPS, STEPS);
  if (spoilt.length > 0) {
    const sound = soundPoints(pathTimes(warp, warpedS).scaled(1, -travelS), spoilt, 1 / firstHz);
    steps = steps.map((step) => step.pick(sound));
    points = points.pick(sound);
    warpedS = warpedS.pick(sound);
  }
  const timesS = pathTimes(warp, warpedS);
  const sine = timesS.inverse().scaled(travelS);
  const cosine = warpedS.over(timesS);
  const rangeRad = 2 * Math.PI * firstHz * travelS;

  const tracks: Track[] = [];
  for (const { n, cutoffHz } of estimate.modes) {
    const lastS = n <= 2 ? Infinity : HIGH_MODE.s + HIGH_MODE.travels * travelS;
    const to = countUpTo(timesS, travelS + lastS);
    const from = Math.min(to, countUpTo(cosine, cutoffHz / (0.92 * signal.topHz)));
    const mode: ModeRays = {
      n,
      cutoffHz,
      sine: sine.slice(from, to),
      cosine: cosine.slice(from, to),
      warpedS: warpedS.slice(from, to),
      rangeRad,
    };
    const shapes: Vector[] = [];
    for (const { rad } of law.terms) shapes.push(rad(mode));
    // From point to point the tone turns n times, and by this much more.
    const driftRad = 2 * Math.PI * (cutoffHz / firstHz - n);
    const rads = Vector.combination(shapes, estimate.factors).plus(
      points.slice(from, to),
      driftRad,
    );
    const mixed = mixDown(steps, 2 * Math.PI * cutoffHz * warp.stepS).slice(from, to);
    tracks.push({ mode, values: mixed.turnedBack(rads), shapes });
  }
  return tracks;
}
