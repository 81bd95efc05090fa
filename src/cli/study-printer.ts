import { csvLine } from '../formats/csv.js';
import type { StudyRow } from '../simulation/noise-study.js';
import { STUDY_COLUMNS, STUDY_LEGEND, studyCells } from '../simulation/study-table.js';
import { STUDY_MODES } from '../simulation/study-tweek.js';
import type { OutputFormat } from './event-printer.js';

const WIDTHS = [5, 7, 8, 14, 5, 11, 5, 11, 5, 11, 5, 12];
const CSV_FIELDS = {
  count: 'count',
  bias_km: 'biasKm',
  scatter_km: 'scatterKm',
  bound_km: 'boundKm',
  within_2_sigma: 'withinTwoSigma',
} as const;

function tableRow(cells: readonly string[]): string {
  return cells.map((cell, i) => cell.padStart(WIDTHS[i])).join(' ');
}

interface StudyPrinter {
  readonly header: string | null;
  readonly line: (row: StudyRow) => string;
}

export const STUDY_PRINTERS: Readonly<Record<OutputFormat, StudyPrinter>> = {
  table: {
    header: `${STUDY_LEGEND}\n${tableRow(STUDY_COLUMNS)}`,
    line: (row) => tableRow(studyCells(row)),
  },
  csv: {
    header: csvLine([
      ...['range_km', 'snr_db', 'trials', 'accepted', 'failed'],
      ...['range', ...STUDY_MODES.map((n) => `h${n}`)].flatMap((quantity) =>
        Object.keys(CSV_FIELDS).map((column) => `${quantity}_${column}`),
      ),
    ]),
    line: ({ rangeKm, snrDb, trials, accepted, failed, range, heights }) =>
      csvLine([
        ...[rangeKm, snrDb, trials, accepted, failed],
        ...[range, ...heights].flatMap((accuracy) =>
          Object.values(CSV_FIELDS).map((field) => accuracy[field]),
        ),
      ]),
  },
  ndjson: { header: null, line: (row) => JSON.stringify(row) },
};
