import {
  CombFinder,
  type GuideName,
  GUIDES,
  LIGHT_KM_PER_S,
  type Tooth,
  UnevenSpectrum,
  Vector,
} from '../../../plugin.js';
import type { Analytic } from './tail-spectra.js';
import { pathTimes, stepsUntil, type Warp, warpedTimes, warpOf } from './warp.js';

const BIN_HZ = 11;
const SIZE = 512;
const HEAD_SIZE = SIZE / 4;
const STEP_S = 1 / (SIZE * BIN_HZ);
/** Mode 1's cut-off, for heights from 70 to 115 km. */
const FIRST_BINS = { from: Math.floor(1300 / BIN_HZ), to: Math.ceil(2140 / BIN_HZ) };
/** Modes 2 and 3 are cut off at up to these multiples of it. */
const STRETCHED = { second: 2.044, third: 3.105 };
/** The sines of incidence at which the head, as far as it is used, and the tail begin. */
const SINES = { magnetised: { head: 0.85, tail: 0.65 }, isotropic: { head: 0.92, tail: 0.8 } };
/** The tail is heard for about this long, and so many travel times more. */
const FADE = { s: 0.015, travels: 3 };

const CLOSER_LOOKS = 5;
const MAX_CANDIDATES = 3;

/** Steps that put the third mode's phase out by under a radian, then the first's alone. */
const TRIAL_RANGES_KM: number[] = [];
for (let km = 150; km < 13_000; km += Math.min(0.2 * km, Math.max(110, 0.045 * km))) {
  TRIAL_RANGES_KM.push(km);
}

export interface Candidate {
  readonly rangeKm: number;
  /** Of modes 1, 2 and 3, whether they are there or not. Most candidates are never asked. */
  readonly cutoffsHz: () => number[];
  /** The power at the comb's teeth, where noise gives each tooth 2 on average. */
  readonly score: number;
}

/** For each cut-off of mode 1, the bins that each mode may have. */
const COMBS = Array.from({ length: FIRST_BINS.to - FIRST_BINS.from }, (_, i): Tooth[] => {
  const first = FIRST_BINS.from + i;
  return [
    [first, first],
    [2 * first - 1, Math.floor(STRETCHED.second * first + 2)],
    [3 * first - 1, Math.floor(STRETCHED.third * first + 2)],
  ];
});

/** A stretch of the signal, to be read in even steps of u. */
interface Piece {
  readonly warp: Warp;
  readonly spectrum: UnevenSpectrum;
}

interface Trial {
  readonly tail: Piece;
  readonly head: Piece;
}

/** Up to `length` steps are read, each weighing e^`fade` times the one before. */
function pieceOf(warp: Warp, size: number, length: number, fade: number): Piece {
  const delaysS = pathTimes(warp, warpedTimes(warp, length)).scaled(1, -warp.travelS);
  const weights = Vector.ramp(length, 0, fade).exp();
  return { warp, spectrum: new UnevenSpectrum(size, delaysS, weights) };
}

let finder: CombFinder | undefined;
const plans: Partial<Record<GuideName, Trial[]>> = {};

/**
 * The head's spectrum is taken apart from the tail's: its phase does not run on, but its frequency tells
 * ranges apart that a wavering tail would confuse.
 */
function planTrial(rangeKm: number, guide: GuideName): Trial {
  const travelS = rangeKm / LIGHT_KM_PER_S;
  const sines = guide === 'magnetised' ? SINES.magnetised : SINES.isotropic;
  const late = warpOf(travelS, STEP_S, GUIDES[guide].stretch(2), sines.tail, Infinity);
  const stretch = GUIDES[guide === 'flat' ? guide : 'curved'].stretch(1);
  const early = warpOf(travelS, STEP_S, stretch, sines.head, Infinity);
  const headSteps = Math.round((late.firstS - early.firstS) / STEP_S);
  const fade = -STEP_S / (FADE.s + FADE.travels * travelS);
  return {
    tail: pieceOf(late, SIZE, SIZE, fade),
    head: pieceOf(early, HEAD_SIZE, Math.min(HEAD_SIZE, headSteps), 0),
  };
}

/** The combs on the signal's spectrum in u at a trial range, until the next trial. */
function tryRange(signal: Analytic, index: number, guide: GuideName): CombFinder {
  const rangeKm = TRIAL_RANGES_KM[index];
  const { tail, head } = ((plans[guide] ??= [])[index] ??= planTrial(rangeKm, guide));
  finder ??= new CombFinder(COMBS);
  finder.set(tail.spectrum.transform(signal, stepsUntil(tail.warp, signal.endS)));
  finder.addCoarse(head.spectrum.transform(signal, stepsUntil(head.warp, signal.endS)));
  return finder;
}

/** Up to `most` of the trials, best first. Among equals the earlier stands first. */
function bestOf(trials: readonly number[], scores: Float64Array, most: number): number[] {
  const best: number[] = [];
  for (const trial of trials) {
    let place = best.length;
    for (; place > 0 && scores[best[place - 1]] < scores[trial]; place--)
      best[place] = best[place - 1];
    best[place] = trial;
    if (best.length > most) best.pop();
  }
  return best;
}

function isPeak(scores: Float64Array, trial: number): boolean {
  const to = Math.min(scores.length, trial + 3);
  for (let i = Math.max(0, trial - 2); i < to; i++) if (scores[i] > scores[trial]) return false;
  return true;
}

const scores = new Float64Array(TRIAL_RANGES_KM.length);

/** A few ranges at which a comb of three modes fits better than at their neighbours, best first. */
export function searchRanges(flattened: Analytic, guide: GuideName): Candidate[] {
  const tried: number[] = [];
  const attempt = (i: number): void => {
    if (i < 0 || i >= scores.length || scores[i] >= 0) return;
    scores[i] = tryRange(flattened, i, guide).bestPower();
    tried.push(i);
  };
  scores.fill(-1);
  // Every other range first: the lower modes' peaks are wide enough to show where to look closer.
  for (let i = 0; i < scores.length; i += 2) attempt(i);
  for (const i of bestOf(tried, scores, CLOSER_LOOKS)) {
    attempt(i - 1);
    attempt(i + 1);
  }
  const peaks = tried.filter((i) => isPeak(scores, i));
  return bestOf(peaks, scores, MAX_CANDIDATES).map((i) => ({
    rangeKm: TRIAL_RANGES_KM[i],
    score: scores[i],
    cutoffsHz: () =>
      tryRange(flattened, i, guide)
        .bestBins()
        .map((bin) => BIN_HZ * bin),
  }));
}
