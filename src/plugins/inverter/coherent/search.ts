import { complexFft, type GuideName, GUIDES, LIGHT_KM_PER_S } from '../../../plugin.js';
import type { Analytic } from './tail-spectra.js';
import { readRoughly, warpOf } from './warp.js';

const BIN_HZ = 11;
const SIZE = 512;
const HEAD_SIZE = 128;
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

/** Steps that put the third mode's phase out by under a radian, then the first's alone. */
const TRIAL_RANGES_KM: number[] = [];
for (let km = 150; km < 13_000; km += Math.min(0.2 * km, Math.max(110, 0.045 * km))) {
  TRIAL_RANGES_KM.push(km);
}

export interface Candidate {
  readonly rangeKm: number;
  /** Of modes 1, 2 and 3, whether they are there or not. */
  readonly cutoffsHz: readonly number[];
  /** The power at the comb's teeth, where noise gives each tooth 2 on average. */
  readonly score: number;
}

const [tail, head] = [SIZE, HEAD_SIZE].map((size) => ({
  warped: new Float64Array(2 * size),
  spectrum: new Float64Array(2 * size),
}));
/** By bin; it runs on past the sampling rate, into which the third mode may reach. */
const power = new Float64Array(Math.ceil(STRETCHED.third * FIRST_BINS.to) + 3);

/** Adds to `power` the spectrum of `count` warped samples, scaled so that noise gives 1. */
function addPower({ warped, spectrum }: typeof tail, count: number, fade: number): void {
  let energy = 0;
  for (let i = 0, weight = 1; i < 2 * count; i += 2, weight *= fade) {
    const re = (warped[i] *= weight);
    const im = (warped[i + 1] *= weight);
    energy += re * re + im * im;
  }
  if (!(energy > 0)) return;
  complexFft(warped.fill(0, 2 * count), spectrum);
  const size = warped.length / 2;
  const [share, scale] = [size / SIZE, 1 / energy];
  for (let bin = FIRST_BINS.from; bin < power.length; bin++) {
    const at = 2 * ((bin * share + 0.5) & (size - 1));
    power[bin] += scale * (spectrum[at] * spectrum[at] + spectrum[at + 1] * spectrum[at + 1]);
  }
}

/**
 * Sets `power` to the spectrum in u at a trial range. The head's is taken apart from the tail's: its
 * phase does not run on, but its frequency tells ranges apart that a wavering tail would confuse.
 */
function measure(signal: Analytic, rangeKm: number, guide: GuideName): void {
  const travelS = rangeKm / LIGHT_KM_PER_S;
  const sines = guide === 'magnetised' ? SINES.magnetised : SINES.isotropic;
  const late = warpOf(travelS, STEP_S, GUIDES[guide].stretch(2), sines.tail, signal.endS);
  const stretch = GUIDES[guide === 'flat' ? guide : 'curved'].stretch(1);
  const early = warpOf(travelS, STEP_S, stretch, sines.head, signal.endS);
  const headSteps = Math.round((late.firstS - early.firstS) / STEP_S);
  power.fill(0);
  addPower(
    tail,
    readRoughly(signal, late, tail.warped),
    Math.exp(-STEP_S / (FADE.s + FADE.travels * travelS)),
  );
  addPower(head, readRoughly(signal, early, head.warped.subarray(0, 2 * headSteps)), 1);
}

/** The strongest bin that a mode may have when mode 1 lies anywhere from one bin to another. */
function strongest(from: number, to: number, n: number, stretched: number): number {
  let best = n * from - 1;
  for (let bin = best + 1; bin <= stretched * to + 2; bin++)
    if (power[bin] > power[best]) best = bin;
  return best;
}

function bestComb(rangeKm: number): Candidate {
  const { from, to } = FIRST_BINS;
  const mostAbove =
    power[strongest(from, to, 2, STRETCHED.second)] +
    power[strongest(from, to, 3, STRETCHED.third)];
  let bins = [from, 2 * from, 3 * from];
  let score = 0;
  for (let first = from; first < to; first++) {
    if (power[first] + mostAbove <= score) continue;
    const second = strongest(first, first, 2, STRETCHED.second);
    const third = strongest(first, first, 3, STRETCHED.third);
    if (power[first] + power[second] + power[third] <= score) continue;
    score = power[first] + power[second] + power[third];
    bins = [first, second, third];
  }
  return { rangeKm, cutoffsHz: bins.map((bin) => BIN_HZ * bin), score };
}

/** The ranges at which a comb of three modes fits better than at their neighbours, best first. */
export function searchRanges(flattened: Analytic, guide: GuideName): Candidate[] {
  const trials = new Map<number, Candidate>();
  const attempt = (i: number): void => {
    if (i < 0 || i >= TRIAL_RANGES_KM.length || trials.has(i)) return;
    measure(flattened, TRIAL_RANGES_KM[i], guide);
    trials.set(i, bestComb(TRIAL_RANGES_KM[i]));
  };
  const ranked = (): [number, Candidate][] => [...trials].sort(([, a], [, b]) => b.score - a.score);
  // Every other range first: the lower modes' peaks are wide enough to show where to look closer.
  for (let i = 0; i < TRIAL_RANGES_KM.length; i += 2) attempt(i);
  for (const [i] of ranked().slice(0, CLOSER_LOOKS)) [i - 1, i + 1].forEach(attempt);
  return ranked()
    .filter(([i, { score }]) =>
      [-2, -1, 1, 2].every((k) => (trials.get(i + k)?.score ?? 0) <= score),
    )
    .map(([, candidate]) => candidate);
}
