import type { Mode } from '../core/solution.js';
import { formatInstant } from '../core/time.js';
import { type Axis, Frame, paddedSpan, seriesColour, svg, ticksEvery } from './axes.js';
import { type Markup, markup } from './markup.js';

const SIZE = { width: 720, height: 400, top: 28 };
const SHOWN_MODES = 3;
const CLOCK_STEPS_S = [
  1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200,
];
const DAY_S = 86_400;

export interface HeightPoint {
  /** Seconds since 1970 when the axis is UTC, or else from the start of the recording. */
  readonly timeS: number;
  readonly modes: readonly Mode[];
}

function clockAxis({ from, to }: { from: number; to: number }): Axis {
  const roughS = (to - from) / 7;
  const stepS = CLOCK_STEPS_S.find((each) => each >= roughS) ?? DAY_S * Math.ceil(roughS / DAY_S);
  const instant = (timeS: number): string => formatInstant(Math.round(timeS) * 1e6);
  const [first, end] = stepS >= DAY_S ? [0, 10] : [11, stepS >= 60 ? 16 : 19];
  return {
    from,
    to,
    label: `time, UTC, from ${instant(from).slice(0, 10)}`,
    ticks: ticksEvery(from, to, stepS),
    format: (timeS) => instant(timeS).slice(first, end),
  };
}

/** The heights of the first modes against time, with their error bars. Needs a point or more. */
export function heightsFigure(points: readonly HeightPoint[], utc: boolean): Markup {
  const numbers = [...new Set(points.flatMap(({ modes }) => modes.map(({ n }) => n)))]
    .sort((a, b) => a - b)
    .slice(0, SHOWN_MODES);
  const dots = points.flatMap(({ timeS, modes }) =>
    modes.filter(({ n }) => numbers.includes(n)).map((mode) => ({ timeS, ...mode })),
  );
  const times = paddedSpan(
    points.map(({ timeS }) => timeS),
    4,
  );
  const frame = new Frame(
    SIZE,
    utc ? clockAxis(times) : { ...times, label: 'time into the recording, s' },
    {
      ...paddedSpan(
        dots.flatMap(({ heightKm, heightErrorKm }) =>
          [-1, 1].map((side) => heightKm + side * (heightErrorKm ?? 0)),
        ),
        4,
      ),
      label: 'reflection height, km',
    },
  );
  const series = numbers.toReversed().map((n) => {
    const marks = dots
      .filter((dot) => dot.n === n)
      .map(({ timeS, heightKm, heightErrorKm }) => {
        const [x, errorKm] = [frame.x(timeS), heightErrorKm ?? 0];
        return markup`<path d="M${x} ${frame.y(heightKm - errorKm)}V${frame.y(heightKm + errorKm)}"/><circle cx="${x}" cy="${frame.y(heightKm)}" r="2.2"/>`;
      });
    return markup`<g fill="${seriesColour(n - 1)}" stroke="${seriesColour(n - 1)}" stroke-opacity="0.35">${marks}</g>`;
  });
  const legend = numbers.map((n, i) => {
    const x = frame.left + 6 + 80 * i;
    return markup`<circle cx="${x}" cy="14" r="4" fill="${seriesColour(n - 1)}"/><text x="${x + 9}" y="18">mode ${n}</text>`;
  });
  return svg(
    SIZE.width,
    SIZE.height,
    'Heights against time',
    markup`${frame.draw(markup`${series}`)}${legend}`,
  );
}
