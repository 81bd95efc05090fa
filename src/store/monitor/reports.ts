import type { MonitorReport } from '../../core/monitor/report.js';
import { type Database, keyOf } from '../database.js';
import { inUpload } from '../records.js';
import { type Layout, layoutOf, type LineLayout, pack } from './packing.js';

export interface StoredLayout {
  readonly id: number;
  readonly layout: Layout;
  readonly fromUs: bigint;
  readonly toUs: bigint;
}

// One statement, so that a report that is known already leaves no layout behind and widens none.
// ON CONFLICT would use up one of the 32-bit ids with every report.
const INSERT = `
  WITH fresh AS (
    SELECT WHERE NOT EXISTS (SELECT FROM public.monitor_reports WHERE station_id = $1 AND start_us = $4)
  ), widened AS (
    UPDATE public.monitor_layouts SET from_us = least(from_us, $4), to_us = greatest(to_us, $5)
    FROM fresh WHERE station_id = $1 AND key = $2 RETURNING id
  ), created AS (
    INSERT INTO public.monitor_layouts (station_id, key, layout, from_us, to_us)
    SELECT $1, $2, $3, $4, $5 FROM fresh WHERE NOT EXISTS (SELECT FROM widened) RETURNING id
  ), layout AS (TABLE widened UNION ALL TABLE created)
  INSERT INTO public.monitor_reports (station_id, layout_id, start_us, end_us, true_rate_hz,
    clock_error_us, mains_hz, backlog_bytes, trigger_count, clipped_shares, packed)
  SELECT $1, id, $4, $5, $6, $7, $8, $9, $10, $11, $12 FROM layout`;

/** Stores, durably, the reports whose starts the station does not have yet, and counts them. */
export function storeReports(
  db: Database,
  stationId: number,
  reports: readonly MonitorReport[],
): Promise<number> {
  return inUpload(db, stationId, async (tx) => {
    let stored = 0;
    for (const report of reports) {
      const layout = layoutOf(report);
      const { rowCount } = await tx.query(INSERT, [
        stationId,
        keyOf(layout),
        JSON.stringify(layout),
        report.startUs,
        report.endUs,
        report.trueRateHz,
        report.clockErrorUs,
        report.mainsHz,
        report.backlogBytes,
        report.triggerCount,
        report.inputs.map(({ clippedShare }) => clippedShare),
        pack(report, layout),
      ]);
      stored += rowCount ?? 0;
    }
    return stored;
  });
}

export async function listLayouts(db: Database, stationId: number): Promise<StoredLayout[]> {
  const rows = await db.monitorLayout.findMany({
    where: { stationId },
    orderBy: { fromUs: 'asc' },
  });
  return rows as unknown as StoredLayout[];
}

export type WatchedLine = LineLayout & { from: bigint; to: bigint };

/** Equal for lines whose levels can be compared. */
export const lineKey = ({ name, harmonic, frequencyHz, bandHz }: LineLayout): string =>
  [name, harmonic, frequencyHz, bandHz].join(' ');

/** The harmonics, then the transmitters, each rising. A name that was redefined comes once for each. */
export function linesOf(layouts: readonly StoredLayout[]): WatchedLine[] {
  const lines = new Map<string, WatchedLine>();
  for (const { layout, fromUs, toUs } of layouts) {
    for (const line of layout.lines) {
      const known = lines.get(lineKey(line));
      if (!known) lines.set(lineKey(line), { ...line, from: fromUs, to: toUs });
      else if (toUs > known.to) known.to = toUs;
    }
  }
  const rank = (line: LineLayout): number => line.frequencyHz ?? line.harmonic ?? 0;
  return [...lines.values()].sort((a, b) => rank(a) - rank(b));
}
