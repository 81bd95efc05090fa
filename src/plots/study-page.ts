import type { StudyRow } from '../simulation/noise-study.js';
import { STUDY_COLUMNS, STUDY_LEGEND, studyCells } from '../simulation/study-table.js';
import { STUDY_MODES } from '../simulation/study-tweek.js';
import { markup } from './markup.js';
import { page } from './page.js';
import { acceptedFigure, biasFigure, type Quantity, scatterFigure } from './study-figure.js';

const QUANTITIES: readonly Quantity[] = [
  { name: 'range', unit: 'km', unitsPerKm: 1, of: ({ range }) => range },
  ...STUDY_MODES.map((n, m): Quantity => ({
    name: `h${n}`,
    unit: 'm',
    unitsPerKm: 1000,
    of: ({ heights }) => heights[m],
  })),
];

/** The noise study as one self-contained page. */
export function studyPage(rows: readonly StudyRow[], description: readonly string[]): string {
  const measured = QUANTITIES.filter(({ of }) => rows.some((row) => of(row).count > 0));
  const figures = [
    ...measured.map((quantity) => scatterFigure(rows, quantity)),
    ...measured.map((quantity) => biasFigure(rows, quantity)),
    acceptedFigure(rows),
  ];
  return page(
    'tweekscope noise study',
    markup`<p>${description.join(' ')}</p>
<p>Solid lines are the inverter's accepted trials. Dashed lines are the Cramér-Rao bound: the least scatter that an unbiased method can have.</p>
<div class="grid">${figures.map((figure) => markup`<figure>${figure}</figure>`)}</div>
<h2>Table</h2>
<p>${STUDY_LEGEND}</p>
<div class="numbers"><table><tr>${STUDY_COLUMNS.map((name) => markup`<th>${name}</th>`)}</tr>
${rows.map((row) => markup`<tr>${studyCells(row).map((cell) => markup`<td>${cell}</td>`)}</tr>`)}</table></div>`,
  );
}
