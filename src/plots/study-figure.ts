import type { Accuracy, StudyRow } from '../simulation/noise-study.js';
import { type Axis, Frame, niceTicks, paddedSpan, seriesColour, svg, ticksEvery } from './axes.js';
import { type Markup, markup } from './markup.js';

const SIZE = { width: 380, height: 270, top: 28 };

/** What a pair of panels shows. */
export interface Quantity {
  readonly name: string;
  readonly unit: string;
  readonly unitsPerKm: number;
  readonly of: (row: StudyRow) => Accuracy;
}

interface Curve {
  readonly dashed?: boolean;
  readonly value: (row: StudyRow) => number | null;
}

/** Each curve against range, once for each SNR. `axisFor` is given all the values. */
function panel(
  rows: readonly StudyRow[],
  curves: readonly Curve[],
  axisFor: (values: number[]) => Axis,
): Markup {
  const snrsDb = [...new Set(rows.map(({ snrDb }) => snrDb))];
  const yAxis = axisFor(curves.flatMap(({ value }) => rows.flatMap((row) => value(row) ?? [])));
  const span = paddedSpan(
    rows.map(({ rangeKm }) => rangeKm),
    100,
  );
  const xAxis = { ...span, label: 'range, km', ticks: niceTicks(span.from, span.to, 6) };
  const frame = new Frame(SIZE, xAxis, yAxis);
  const series = snrsDb.map((snrDb, i) => {
    const lines = curves.map(({ value, dashed }) => {
      const points = rows.flatMap((row): [number, number][] => {
        const y = value(row);
        return row.snrDb === snrDb && y !== null ? [[row.rangeKm, y]] : [];
      });
      const dots = points.map(
        ([x, y]) =>
          markup`<circle cx="${frame.x(x)}" cy="${frame.y(y)}" r="2.5"${dashed && markup` fill="#fff"`}/>`,
      );
      return markup`<polyline points="${frame.line(points)}" fill="none"${dashed && markup` stroke-dasharray="4 3"`}/>${dots}`;
    });
    return markup`<g fill="${seriesColour(i)}" stroke="${seriesColour(i)}">${lines}</g>`;
  });
  const legend = snrsDb.map((snrDb, i) => {
    const x = frame.left + 4 + 54 * i;
    return markup`<circle cx="${x}" cy="14" r="4" fill="${seriesColour(i)}"/><text x="${x + 7}" y="18">${snrDb} dB</text>`;
  });
  return svg(
    SIZE.width,
    SIZE.height,
    `${yAxis.label} against range`,
    markup`${frame.draw(markup`${series}`)}${legend}`,
  );
}

export function acceptedFigure(rows: readonly StudyRow[]): Markup {
  return panel(rows, [{ value: ({ accepted, trials }) => (100 * accepted) / trials }], () => ({
    from: -4,
    to: 104,
    label: 'accepted, %',
  }));
}

export function biasFigure(rows: readonly StudyRow[], quantity: Quantity): Markup {
  const { name, unit, unitsPerKm, of } = quantity;
  const value = (row: StudyRow): number | null => {
    const { biasKm } = of(row);
    return biasKm === null ? null : unitsPerKm * biasKm;
  };
  return panel(rows, [{ value }], (values) => ({
    ...paddedSpan([0, ...values], 2),
    label: `bias of ${name}, ${unit}`,
  }));
}

/** On a logarithmic scale, for the bound lies a decade or more under most methods. */
export function scatterFigure(rows: readonly StudyRow[], quantity: Quantity): Markup {
  const { name, unit, unitsPerKm, of } = quantity;
  const decades = (km: number | null): number | null => (km ? Math.log10(unitsPerKm * km) : null);
  const curves: Curve[] = [
    { value: (row) => decades(of(row).scatterKm) },
    { value: (row) => decades(of(row).boundKm), dashed: true },
  ];
  return panel(rows, curves, (values) => {
    const { from, to } = paddedSpan(values, 1);
    const steps = to - from > 3.5 ? [1] : [1, 2, 5];
    const ticks = ticksEvery(from - 1, to, 1).flatMap((power) =>
      steps.map((step) => power + Math.log10(step)),
    );
    return {
      from,
      to,
      label: `scatter of ${name}, ${unit}`,
      ticks: ticks.filter((tick) => tick >= from && tick <= to),
      format: (power) => String(Number((10 ** power).toPrecision(1))),
    };
  });
}
