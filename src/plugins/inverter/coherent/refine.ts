import { clamp, sum } from '../../../plugin.js';
import { fitPhases, type PhaseFit } from './phase-fit.js';
import type { Candidate } from './search.js';
import type { ModeEstimate } from './rays.js';
import { type Estimate, type Reading, readTracks } from './tracks.js';
import { weigh, type WeighedTrack } from './weigh.js';

const MAX_MODES = 6;
const MIN_POINTS = 12;
/** A mode counts above this SNR. Noise passes it in about one scan of a thousand. */
const MIN_MODE_SNR = 10;
/** A mode that is over in a moment, or has none below it, may be a crossing atmospheric. */
const MIN_ODD_SNR = 25;
/** (h_1 − h_n)/(h_1 − h_2) of modes 1 to 6, between Wait's ionosphere and the thesis's. */
const FALLS = [0, 1, 1.54, 1.9, 2.15, 2.35];
/** (h_1 − h_2)/h_1 on a usual night. */
const USUAL_FALL = 0.012;
const MAX_ROUNDS = 5;
/** Rounds end when the range moves by less than this share of its error. */
const SETTLED = 0.3;

export interface Refined extends PhaseFit {
  /** One for each of `modes`. */
  readonly tracks: readonly WeighedTrack[];
  /** Of all the modes together. */
  readonly snr: number;
  /** How far the range moved in the last round, over its error. */
  readonly lastMove: number;
}

/** A mode, and how far on each side of its cut-off to look for it. */
interface Wanted extends ModeEstimate {
  readonly reachHz: number;
}

/** Where mode n should lie, from the modes that are known. */
function expectMode(n: number, known: readonly ModeEstimate[]): Wanted {
  const found = known.find((mode) => mode.n === n);
  if (found) return { n, cutoffHz: found.cutoffHz, reachHz: 0 };
  const height = (mode: ModeEstimate): number => mode.n / mode.cutoffHz;
  const [low, high] = [known[0], known[known.length - 1]];
  const apart = FALLS[high.n - 1] - FALLS[low.n - 1];
  const fall =
    apart > 0 ? clamp((1 - height(high) / height(low)) / apart, 0, 2 * USUAL_FALL) : USUAL_FALL;
  const from = n < low.n ? low : high;
  const beyond = FALLS[n - 1] - FALLS[from.n - 1];
  const cutoffHz = n / (height(from) * (1 - fall * beyond));
  return {
    n,
    cutoffHz,
    reachHz: cutoffHz * (0.004 + (apart > 0 ? 0.005 : 0.011) * Math.abs(beyond)),
  };
}

/** Reads the wanted modes along an estimate, and fits those that show. */
function fitRound(reading: Reading, estimate: Estimate, wanted: readonly Wanted[]): Refined | null {
  const { law } = reading;
  const along = { rangeKm: estimate.rangeKm, factors: estimate.factors, modes: wanted };
  const tracks = readTracks(reading, along)
    .flatMap((track, m) =>
      track.values.length < MIN_POINTS ? [] : [weigh(track, law, wanted[m].reachHz)],
    )
    .filter(({ snr }) => snr >= MIN_MODE_SNR)
    .filter(
      ({ mode, snr, brief }, m, all) =>
        m === 0 || snr >= MIN_ODD_SNR || (!brief && mode.n === all[m - 1].mode.n + 1),
    );
  const fit = tracks.length > 0 ? fitPhases(tracks, along, law) : null;
  if (!fit?.modes.every(({ n, cutoffHz }) => cutoffHz > 1000 * n && cutoffHz < 3000 * n))
    return null;
  const lastMove = Math.abs(fit.rangeKm - estimate.rangeKm) / fit.rangeErrorKm;
  // Spelt out: the shape of a spread object does not outlive a collection, nor does code compiled for it.
  const { rangeKm, rangeErrorKm, factors, modes } = fit;
  const snr = sum(tracks.map((track) => track.snr));
  return { rangeKm, rangeErrorKm, factors, modes, tracks, lastMove, snr };
}

/** A first fit of the modes that the search found. */
export function beginFit(reading: Reading, { rangeKm, cutoffsHz }: Candidate): Refined | null {
  const wanted = cutoffsHz().map((cutoffHz, i) => ({ n: i + 1, cutoffHz, reachHz: 24 + 8 * i }));
  const factors = reading.law.terms.map(({ mean }) => mean);
  return fitRound(reading, { rangeKm, factors, modes: wanted }, wanted);
}

/** Climbs from a first fit to the best one near it, taking in every further mode that shows. */
export function finishFit(reading: Reading, first: Estimate): Refined | null {
  const all = Array.from({ length: MAX_MODES }, (_, i) => expectMode(i + 1, first.modes));
  let fit = fitRound(reading, first, all);
  for (let round = 1; fit && fit.lastMove > SETTLED && round < MAX_ROUNDS; round++) {
    fit = fitRound(
      reading,
      fit,
      fit.modes.map(({ n, cutoffHz }) => ({ n, cutoffHz, reachHz: 0 })),
    );
  }
  return fit;
}
