import { dot, leastSquares, standardError } from '../dsp/linear.js';
import type { BandSpectrum } from './band-spectrum.js';
import { type Estimate, isMagnetised, lagErrorS } from './estimate.js';
import {
  groupDelayS,
  type Rows,
  rowsFor,
  type Trial,
  tryWave,
  type Wave,
} from './spectrum-model.js';
import { type Dispersion, modePhaseRad, searchSpectrum } from './spectrum-search.js';

export interface SpectrumFit extends Estimate {
  /** Over how many turns of its phase the wave is strong. */
  readonly turns: number;
  /** The wave's share of all that is not smooth in the band. */
  readonly explained: number;
  readonly doubts: readonly string[];
}

const MAX_STEPS = 12;
/** A step may not take the cut-off further than this share from the band that was chosen for it. */
const MAX_DRIFT = 0.04;
/** Powers over the noise's: a search of noise alone reaches about 35. */
const MIN_SNR = { whole: 60, late: 25 };
/** By day nothing is left of mode 1 at this delay. */
const LATE_S = 0.004;
/** So many peaks of the grid are refined, if they reach this share of the highest. */
const MAX_PEAKS = 3;
const RIVAL_SHARE = 0.75;
/** A rival must leave this many times the misfit to lose. */
const TIE_MISFIT = 1.2;
/** Nearer than this the band holds too little phase, and the fit overshoots. */
const MIN_RANGE_KM = { wideBand: 400, narrowBand: 550 };

/** How the three unknowns would move to take up `values`. */
function pullOf(values: Float64Array, { columns, slopes }: Trial): number[] {
  return leastSquares([...columns, ...slopes], values).weights.slice(-slopes.length);
}

/** Gauss and Newton's steps, each halved until it helps. */
function descend(rows: Rows, start: Wave, dispersion: Dispersion): Trial {
  let best = tryWave(rows, start, dispersion);
  for (let step = 0; step < MAX_STEPS; step++) {
    const { wave, misfit } = best;
    const [km, hz, rad] = pullOf(best.residuals, best);
    for (let share = 1; share > 0.1 && best.wave === wave; share /= 2) {
      const moved = {
        rangeKm: wave.rangeKm + share * km,
        cutoffHz: wave.cutoffHz + share * hz,
        phaseRad: wave.phaseRad + share * rad,
      };
      if (!(moved.rangeKm > 0 && Math.abs(moved.cutoffHz / start.cutoffHz - 1) < MAX_DRIFT))
        continue;
      const tried = tryWave(rows, moved, dispersion);
      if (tried.misfit < misfit) best = tried;
    }
    // A gain this far under one bin's noise changes nothing.
    if (!(misfit - best.misfit > (0.02 * misfit) / rows.hz.length)) break;
  }
  return best;
}

interface Refined {
  readonly rows: Rows;
  readonly trial: Trial;
}

/** The band depends on the answer, so it is chosen twice. */
function refine(spectrum: BandSpectrum, peak: Wave, dispersion: Dispersion): Refined | null {
  const roughRows = rowsFor(spectrum, peak, dispersion);
  const rough = roughRows && descend(roughRows, peak, dispersion).wave;
  const rows = rough && rowsFor(spectrum, rough, dispersion);
  return rough && rows && { rows, trial: descend(rows, rough, dispersion) };
}

function agree(a: Wave, b: Wave): boolean {
  return (
    Math.abs(a.rangeKm / b.rangeKm - 1) < 0.05 && Math.abs(a.cutoffHz / b.cutoffHz - 1) < 0.005
  );
}

function estimateOf(trial: Trial, rows: Rows, variance: number, timed: boolean): Estimate {
  const { wave, columns } = trial;
  const [byRange, byCutoff, byPhase] = trial.slopes;
  const noiseOf = (own: Float64Array, other: Float64Array): number =>
    Math.sqrt(variance) * standardError(own, [...columns, byPhase, other]);
  const lagS = timed ? lagErrorS(1.2 * wave.cutoffHz) : 0;
  const [timingKm, timingHz] = pullOf(
    byPhase.map((value, i) => 2 * Math.PI * rows.hz[i] * lagS * value),
    trial,
  );
  const delays = byCutoff.map((value, i) => value * (groupDelayS(rows.hz[i], wave) || 0));
  return {
    rangeKm: wave.rangeKm,
    rangeErrorKm: Math.hypot(noiseOf(byRange, byCutoff), timingKm),
    modes: [
      {
        n: 1,
        cutoffHz: wave.cutoffHz,
        cutoffErrorHz: Math.hypot(noiseOf(byCutoff, byRange), timingHz),
        cutoffHzPerKm: -(
          leastSquares([...columns, byPhase, byCutoff], byRange).weights.at(-1) ?? 0
        ),
        spanS: dot(byCutoff, delays) / dot(byCutoff, byCutoff),
      },
    ],
  };
}

/** The width of the even spread that has the variance of the wave's phase, weighed by its power. */
function turnsOf({ wave, fitted }: Trial, rows: Rows, dispersion: Dispersion): number {
  const turns = fitted.map(
    (value, i) => (value * (modePhaseRad(rows.hz[i], wave, dispersion) || 0)) / (2 * Math.PI),
  );
  const power = dot(fitted, fitted);
  return Math.sqrt(12 * (dot(turns, turns) / power - (dot(turns, fitted) / power) ** 2));
}

/**
 * Fits the phase of mode 1 to a spectrum above its cut-off: a grid, then least squares.
 * Krivonos 2017, section 2.2. Null if no such wave stands out of the noise.
 */
export function fitSpectrum(spectrum: BandSpectrum, dispersion: Dispersion): SpectrumFit | null {
  const peaks = spectrum.hz.length > 1 ? searchSpectrum(spectrum, dispersion) : [];
  const fits = peaks
    .slice(0, MAX_PEAKS)
    .filter(({ score }) => score > RIVAL_SHARE * peaks[0].score)
    .flatMap((peak) => refine(spectrum, peak, dispersion) ?? []);
  const beats = (fit: Refined, other: Refined): boolean =>
    tryWave(fit.rows, other.trial.wave, dispersion).misfit > TIE_MISFIT * fit.trial.misfit &&
    tryWave(other.rows, fit.trial.wave, dispersion).misfit < other.trial.misfit;
  // Each has a band of its own, so a winner must do better on the loser's band too.
  const winner = fits.find((fit) =>
    fits.every((other) => agree(fit.trial.wave, other.trial.wave) || beats(fit, other)),
  );
  if (fits.length === 0) return null;
  const { rows, trial } = winner ?? fits[0];
  const { wave, columns, slopes, fitted, residuals, misfit } = trial;

  const independent = dot(rows.weights, rows.weights) / spectrum.oversampling;
  const unknowns = (columns.length + slopes.length) * spectrum.oversampling;
  const variance = misfit / independent / (1 - unknowns / rows.hz.length);
  const rest = leastSquares(rows.background, rows.values).residuals;
  if (!((dot(rest, rest) - misfit) / variance > MIN_SNR.whole)) return null;
  const late = fitted.map((value, i) => (groupDelayS(rows.hz[i], wave) > LATE_S ? value : 0));
  const lateSnr = (dot(late, late) + 2 * dot(late, residuals)) / variance;
  const leastKm = MIN_RANGE_KM[isMagnetised(dispersion.guide) ? 'narrowBand' : 'wideBand'];
  return {
    // Beats between two modes do not depend on when either arrived.
    ...estimateOf(trial, rows, variance, spectrum.parts.length > 1),
    turns: turnsOf(trial, rows, dispersion),
    explained: 1 - misfit / dot(rest, rest),
    doubts: [
      ...(winner ? [] : ['near-tie']),
      ...(lateSnr < MIN_SNR.late ? ['short-tail'] : []),
      ...(wave.rangeKm < leastKm ? ['too-near'] : []),
    ],
  };
}
