import { complexFft, powerAt } from '../dsp/fft.js';
import { argMax, movingMean } from '../dsp/statistics.js';
import type { BandSpectrum } from './band-spectrum.js';
import { isMagnetised } from './estimate.js';
import type { Guide } from './guide.js';
import { LIGHT_KM_PER_S } from './waveguide.js';

/** How the phase of mode 1 is reckoned. */
export interface Dispersion {
  readonly guide: Guide;
  /** c over the phase velocity of the wave that it is measured against: 1 for the arrival. */
  readonly referenceSlowness: number;
}

export interface Candidate {
  readonly rangeKm: number;
  readonly cutoffHz: number;
  readonly phaseRad: number;
  readonly score: number;
}

/** S = sqrt(1 − (fc/f)²). */
export function modeSine(frequencyHz: number, cutoffHz: number): number {
  return Math.sqrt(1 - (cutoffHz / frequencyHz) ** 2);
}

/** The phase by which mode 1 leads the reference, over 2π·ρ/c. */
function leadHz(hz: number, cutoffHz: number, { guide, referenceSlowness }: Dispersion): number {
  return hz * (referenceSlowness - Math.sqrt(guide.stretch(1)) * modeSine(hz, cutoffHz));
}

/**
 * The phase spectrum of mode 1. In the flat guide it is −P_1 = kρ(1 − S), Krivonos 2017, eq. 2.9;
 * the other guides stretch the path and add their twist.
 */
export function modePhaseRad(
  hz: number,
  { rangeKm, cutoffHz }: { readonly rangeKm: number; readonly cutoffHz: number },
  dispersion: Dispersion,
): number {
  const turns = (rangeKm / LIGHT_KM_PER_S) * leadHz(hz, cutoffHz, dispersion);
  return 2 * Math.PI * turns - dispersion.guide.twistRad * modeSine(hz, cutoffHz);
}

/**
 * Mode 1 is alone up to twice its cut-off, less a margin. Under a magnetised ionosphere it splits
 * into two polarisations long before that.
 */
export function bandTopHz(cutoffHz: number, guide: Guide): number {
  return (isMagnetised(guide) ? 1.3 : 1.9) * cutoffHz;
}

/** Heights from 111 to 65 km. */
const CUTOFF_HZ = { from: 1350, to: 2300, ratio: 1.004 };
const RANGE_KM = { from: 150, to: 12_000 };
const LEAD = { stepHz: 6, steps: 1024 };
/** The spectrum of mode 0 and of the head is smooth across this. */
const SMOOTH_HZ = 250;

/** The spectrum without its smooth part, and evened out so that no stretch outvotes the rest. */
function ripples({ hz, parts }: BandSpectrum): Float64Array[] {
  const reach = Math.round(SMOOTH_HZ / (hz[1] - hz[0]));
  const rough = parts.map((part) => movingMean(part, reach).map((mean, k) => part[k] - mean));
  const power = hz.map((_, k) => rough.reduce((total, part) => total + part[k] ** 2, 0));
  const level = movingMean(power, 2 * reach);
  return rough.map((part) => part.map((value, k) => value / Math.sqrt(level[k] || 1)));
}

/**
 * The grid search of Krivonos 2017, section 2.2.2: its peaks, best first. At one cut-off the phase
 * is proportional to the range, so one transform tries every range.
 */
export function searchSpectrum(spectrum: BandSpectrum, dispersion: Dispersion): Candidate[] {
  const { hz } = spectrum;
  const [re, im] = ripples(spectrum);
  const [byLead, byRange] = [0, 1].map(() => new Float64Array(2 * LEAD.steps));
  const stepKm = LIGHT_KM_PER_S / (LEAD.stepHz * LEAD.steps);
  const powers = new Float64Array(Math.ceil(RANGE_KM.to / stepKm));
  const rows: Candidate[] = [];
  for (let cutoffHz = CUTOFF_HZ.from; cutoffHz < CUTOFF_HZ.to; cutoffHz *= CUTOFF_HZ.ratio) {
    byLead.fill(0);
    const topHz = bandTopHz(cutoffHz, dispersion.guide);
    let count = 0;
    for (let k = 0; k < hz.length && hz[k] < topHz; k++) {
      if (hz[k] <= cutoffHz) continue;
      const twist = dispersion.guide.twistRad * modeSine(hz[k], cutoffHz);
      const [x, y] = [re[k], im?.[k] ?? 0];
      const at = 2 * Math.round(leadHz(hz[k], cutoffHz, dispersion) / LEAD.stepHz);
      byLead[at] += x * Math.cos(twist) - y * Math.sin(twist);
      byLead[at + 1] += x * Math.sin(twist) + y * Math.cos(twist);
      count++;
    }
    complexFft(byLead, byRange);
    for (let i = 0; i < powers.length; i++) powers[i] = powerAt(byRange, i);
    const best = argMax(powers, Math.round(RANGE_KM.from / stepKm));
    const phaseRad = Math.atan2(byRange[2 * best + 1], byRange[2 * best]);
    rows.push({ rangeKm: best * stepKm, cutoffHz, phaseRad, score: powers[best] / count });
  }
  const isPeak = (row: Candidate, i: number): boolean =>
    row.score > 0 &&
    rows.slice(Math.max(0, i - 6), i + 7).every(({ score }) => !(score > row.score));
  return rows.filter(isPeak).sort((a, b) => b.score - a.score);
}
