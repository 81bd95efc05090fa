import { once } from 'node:events';
import type { AtmosphericEvent } from '../core/event.js';
import { eventCsvLine, EVENTS_CSV_HEADER } from '../formats/events-csv.js';
import { printable } from './printable.js';
import { aboveProgress } from './progress.js';

export const OUTPUT_FORMATS = ['table', 'csv', 'ndjson'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

function withError(
  value: number | undefined,
  error: number | null | undefined,
  digits: number,
): string {
  if (value === undefined) return '';
  return error == null
    ? value.toFixed(digits)
    : `${value.toFixed(digits)} ±${error.toFixed(digits)}`;
}

function verdict({ tweek, failure, clipped }: AtmosphericEvent): string {
  const word = failure
    ? 'failed'
    : tweek && (tweek.accepted ? 'tweek' : `doubtful: ${tweek.flags.join(', ')}`);
  return [word, clipped && '(clipped)'].filter(Boolean).join(' ');
}

function tableLine(event: AtmosphericEvent): string {
  const { tweek, bearingDeg, location } = event;
  const first = tweek?.modes.find(({ n }) => n === 1);
  return tableRow([
    event.offsetS.toFixed(6),
    event.time?.slice(11, -1) ?? '',
    bearingDeg === null ? '' : bearingDeg.toFixed(1) + (event.bearingAmbiguous ? '?' : '°'),
    withError(tweek?.rangeKm, tweek?.rangeErrorKm, 0),
    withError(first?.heightKm, first?.heightErrorKm, 2),
    tweek?.modes.map(({ n }) => n).join('') ?? '',
    location ? `${location.latitude.toFixed(1)},${location.longitude.toFixed(1)}` : '',
    verdict(event),
  ]);
}

function tableRow(cells: readonly string[]): string {
  const widths = [11, 15, 7, 10, 12, 6, 12];
  return cells
    .map((cell, i) => cell.padStart(widths[i] ?? 0))
    .join('  ')
    .trimEnd();
}

const TABLE_HEADER = tableRow([
  'offset, s',
  'time, UTC',
  'bearing',
  'range, km',
  'h1, km',
  'modes',
  'lat,lon',
  'verdict',
]);

export async function writeOut(line: string): Promise<void> {
  const write = (): boolean => process.stdout.write(`${line}\n`);
  if (!(process.stdout.isTTY ? aboveProgress(write) : write())) await once(process.stdout, 'drain');
}

/** Starts the output on stdout, and returns the function that prints each event. */
export async function startOutput(
  format: OutputFormat,
): Promise<(event: AtmosphericEvent) => Promise<void>> {
  if (format === 'ndjson') return (event) => writeOut(JSON.stringify(event));
  if (format === 'csv') {
    await writeOut(EVENTS_CSV_HEADER);
    return (event) => writeOut(eventCsvLine(event));
  }
  let file: string | undefined;
  return async (event) => {
    if (event.file !== file) {
      const day = event.time ? `, from ${event.time.slice(0, 10)}` : '';
      await writeOut(
        `${file === undefined ? '' : '\n'}${printable(event.file)}${day}\n${TABLE_HEADER}`,
      );
      file = event.file;
    }
    await writeOut(tableLine(event));
  };
}
