import type { Detection } from './record-cutter.js';
import type { Solution, Tweek } from './solution.js';
import type { Position } from './station.js';
import { formatInstant } from './time.js';

/** One atmospheric as `analyze` prints it; a line of its NDJSON. */
export interface AtmosphericEvent {
  readonly file: string;
  readonly offsetS: number;
  readonly time: string | null;
  readonly clipped: boolean;
  readonly bearingDeg: number | null;
  readonly bearingAmbiguous: boolean | null;
  readonly location: Position | null;
  readonly tweek: Tweek | null;
  /** Present only when a plugin failed on this record. */
  readonly failure?: string;
}

export function toEvent(
  file: string,
  { offsetS, record }: Detection,
  solution: Solution,
): AtmosphericEvent {
  const { bearingDeg, bearingAmbiguous, location, tweek, failure } = solution;
  return {
    file,
    offsetS,
    time: record.timeUs === null ? null : formatInstant(record.timeUs),
    clipped: record.clippedSpans.length > 0,
    bearingDeg,
    bearingAmbiguous,
    location,
    tweek,
    ...(failure === null ? {} : { failure }),
  };
}
