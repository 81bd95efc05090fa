import type { Accuracy, StudyRow } from './noise-study.js';
import { STUDY_MODES } from './study-tweek.js';

/** The study as people read it, on a terminal or a page. */
export const STUDY_COLUMNS = [
  'ρ, km',
  'SNR, dB',
  'accepted',
  'range, km',
  'bound',
  ...STUDY_MODES.flatMap((n) => [`h${n}, m`, 'bound']),
  'in 2σ: ρ, h1',
];

export const STUDY_LEGEND =
  'Errors are bias ± standard deviation over the accepted trials, each beside its Cramér-Rao bound.';

function percent(share: number | null): string {
  return share === null ? '-' : `${Math.round(100 * share)} %`;
}

function errorCells(accuracy: Accuracy, unitsPerKm: number, digits: number): string[] {
  const { biasKm, scatterKm, boundKm } = accuracy;
  const shown = (km: number): string =>
    (Number((unitsPerKm * km).toFixed(digits)) + 0).toFixed(digits);
  return [
    biasKm === null || scatterKm === null ? '-' : `${shown(biasKm)} ± ${shown(scatterKm)}`,
    String(Number((unitsPerKm * boundKm).toPrecision(2))),
  ];
}

export function studyCells({
  rangeKm,
  snrDb,
  accepted,
  trials,
  range,
  heights,
}: StudyRow): string[] {
  return [
    String(rangeKm),
    String(snrDb),
    percent(accepted / trials),
    ...errorCells(range, 1, 1),
    ...heights.flatMap((height) => errorCells(height, 1000, 0)),
    `${percent(range.withinTwoSigma)}, ${percent(heights[0].withinTwoSigma)}`,
  ];
}
