import { BandPass } from '../dsp/butterworth.js';
import { sum } from '../dsp/statistics.js';
import { type Curve, toBaseband } from './baseband.js';
import { type Estimate, isMagnetised, type ModelError } from './estimate.js';
import type { Guide } from './guide.js';
import { findHarmonics, type Harmonic, MAX_MODES, roughRangeKm, toothHz } from './harmonics.js';
import { fitRidges, type RidgeFit } from './ridge-fit.js';
import { findRidgePoints, type Tail } from './ridge-points.js';
import { trackRidge } from './ridge-track.js';
import { LIGHT_KM_PER_S } from './waveguide.js';

/** The harmonics of a tweek, and the one range that fits them all. */
export interface Ridges {
  readonly harmonics: readonly Harmonic[];
  readonly fit: RidgeFit;
  readonly doubts: readonly string[];
}

export interface RidgeSettings {
  readonly minSnrDb: number;
  readonly maxGapMs: number;
}

/** Mode 0 rings loudly under this, and would leak into mode 1. */
const HIGH_PASS = { lowHz: 1100, lowOrder: 4, highHz: Infinity, highOrder: 2 };
const TOP_HZ = 13_000;
/** Tracking starts no sooner than this after the arrival, and than this share of ρ/c in u. */
const START = { delayS: 0.0008, warped: 0.6 };
/** The share by which the range may be wrong before the first round of tracking. */
const RANGE_DOUBT = 0.3;
const MAX_ROUNDS = 4;
const MIN_POINTS = 3;
/** A mode that the spectrogram missed must reach this SNR in some window. */
const NEW_MODE_SNR = 20;
const FEW_MODES = 2;
/** As ratios to the first range found. */
const RESTARTS = [1 / 1.3, 1.3];
/** Two solutions tie if their ranges are this share apart and their strengths this close. */
const TIE = { apart: 0.1, strength: 0.85 };
const MAX_MISFIT_SIGMAS = 2.5;
/** By day a near stroke rings for a few milliseconds too. */
const MIN_LENGTH_S = 0.005;

/** Filtered forward and backward, which delays nothing. */
function withoutSlowTail(tail: Tail): Tail {
  const pass = (samples: ArrayLike<number>): Float32Array =>
    new BandPass(tail.sampleRateHz, HIGH_PASS).process(samples).reverse();
  return { ...tail, channels: tail.channels.map((samples) => pass(pass(samples))) };
}

function follow(tail: Tail, curve: Curve, rangeDoubt: number): Harmonic | null {
  const { n, cutoffHz, rangeKm } = curve;
  const travelS = rangeKm / LIGHT_KM_PER_S;
  const topHz = Math.min(TOP_HZ, 0.47 * tail.sampleRateHz);
  const fromS = Math.max(
    START.warped * travelS,
    Math.sqrt(START.delayS * (START.delayS + 2 * travelS)),
    // Where the mode falls into the recorded band.
    travelS / Math.sqrt((topHz / cutoffHz) ** 2 - 1),
  );
  const band = toBaseband(tail, curve, fromS);
  const points = band ? trackRidge(band, rangeDoubt) : [];
  return points.length >= MIN_POINTS ? { n, cutoffHz, points } : null;
}

/** Reads every mode again along the curves of a fit; one that the fit lacks, where it is due. */
function followAll(tail: Tail, fit: Estimate, guide: Guide, rangeDoubt: number): Harmonic[] {
  const { rangeKm, modes } = fit;
  const harmonics: Harmonic[] = [];
  for (let n = 1; n <= MAX_MODES; n++) {
    const near = modes.reduce((a, b) => (Math.abs(b.n - n) < Math.abs(a.n - n) ? b : a));
    const cutoffHz = (near.cutoffHz * toothHz(1, n)) / toothHz(1, near.n);
    const harmonic = follow(tail, { n, cutoffHz, rangeKm, guide }, near.n === n ? rangeDoubt : 0);
    if (harmonic && (near.n === n || harmonic.points.some(({ snr }) => snr > NEW_MODE_SNR))) {
      harmonics.push(harmonic);
    }
  }
  return harmonics;
}

type Fitted = Omit<Ridges, 'doubts'>;

function fitted(harmonics: Harmonic[], roughKm: number, guide: Guide): Fitted | null {
  if (harmonics.length === 0) return null;
  const fit = fitRidges(harmonics, roughKm, guide);
  return Number.isFinite(fit.rangeErrorKm) ? { harmonics, fit } : null;
}

function doubtsOf({ modes, misfitSigmas, lengthS }: RidgeFit, settled: boolean): string[] {
  return [
    ...(modes.length === 1 && modes[0].n > 1 ? ['lone-higher-mode'] : []),
    ...(misfitSigmas > MAX_MISFIT_SIGMAS || !settled ? ['poor-fit'] : []),
    ...(lengthS < MIN_LENGTH_S ? ['short-tail'] : []),
  ];
}

/** Reads the harmonics along the curves and fits new curves, until the range stays where it is. */
function settle(tail: Tail, start: Estimate, guide: Guide): Ridges | null {
  for (let round = 1, before = start; ; round++) {
    const tracked = followAll(tail, before, guide, round === 1 ? RANGE_DOUBT : 0);
    const ridges = fitted(tracked, before.rangeKm, guide);
    if (!ridges) return null;
    const { fit } = ridges;
    const settled = round > 1 && Math.abs(fit.rangeKm - before.rangeKm) < fit.rangeErrorKm;
    if (settled || round === MAX_ROUNDS) return { ...ridges, doubts: doubtsOf(fit, settled) };
    before = fit;
  }
}

/** The curves of another range that pass closest to the same points. */
function moved(fit: Estimate, ratio: number): Estimate {
  const stepKm = fit.rangeKm * (ratio - 1);
  const modes = fit.modes.map((mode) => ({
    ...mode,
    cutoffHz: mode.cutoffHz + mode.cutoffHzPerKm * stepKm,
  }));
  return { ...fit, rangeKm: fit.rangeKm + stepKm, modes };
}

/** Logarithms, so that the faint windows which tell curves apart are not drowned by the loud. */
function strength({ harmonics }: Ridges): number {
  return sum(harmonics.flatMap(({ points }) => points.map(({ snr }) => Math.log(snr))));
}

/**
 * Finds the harmonics in the spectrogram as in Krivonos 2017, section 4.1, then reads them closely
 * along their curves. Null if there are none.
 */
export function traceRidges(tail: Tail, guide: Guide, settings: RidgeSettings): Ridges | null {
  const points = findRidgePoints(tail, 10 ** (settings.minSnrDb / 10));
  const sorted = (km: number): Fitted | null =>
    fitted(findHarmonics(points, km, guide, settings.maxGapMs / 1000), km, guide);
  const rough = sorted(roughRangeKm(points, guide));
  // The second sorting has the better range.
  const seen = rough && (sorted(rough.fit.rangeKm) ?? rough);
  if (!seen) return null;
  const filtered = withoutSlowTail(tail);
  const first = settle(filtered, seen.fit, guide);
  if (first && first.harmonics.length > FEW_MODES) return first;
  // One or two harmonics can be followed for a while along a wrong curve, so others are tried.
  const others = RESTARTS.flatMap(
    (ratio) => settle(filtered, moved((first ?? seen).fit, ratio), guide) ?? [],
  );
  const [best, ...rest] = [...(first ? [first] : []), ...others].sort(
    (a, b) => strength(b) - strength(a),
  );
  if (!best) return null;
  const tied = rest.some(
    (other) =>
      Math.abs(Math.log(other.fit.rangeKm / best.fit.rangeKm)) > TIE.apart &&
      strength(other) > TIE.strength * strength(best),
  );
  return tied ? { ...best, doubts: [...best.doubts, 'near-tie'] } : best;
}

/** One aerial hears a blend of the two polarisations that changes with the bearing. */
export function ridgeModelError(tail: Tail, guide: Guide): ModelError {
  if (!isMagnetised(guide)) return { range: 0.015, cutoff: 0.0007, bendRad: 0.25 };
  return tail.loops
    ? { range: 0.025, cutoff: 0.0005, bendRad: 0.1 }
    : { range: 0.045, cutoff: 0.001, bendRad: 0.5 };
}
