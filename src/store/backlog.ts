import type { Analysis } from '../core/analysis.js';
import { nowUs } from '../core/time.js';
import { marksIn, markSql } from './cells/marks.js';
import { Prisma } from './generated/client.js';
import { type Database, inPlainTransaction, keyOf, toJson } from './database.js';
import type { SharedRoom } from './shared-room.js';
import { insertSolutions, loadRecords, type Solved, type Waiting } from './solutions.js';

export interface SpanStatus {
  readonly atmospherics: number;
  readonly waiting: number;
  readonly tweeks: number;
  readonly failed: number;
  readonly oneFailure: string | null;
  /** Whether storm cells have yet to be found, and why some could not be. */
  readonly clustering: boolean;
  readonly clusterFailure: string | null;
  /** Those that start exactly with the span, each stored until its `endUs`. */
  readonly recordings: readonly { name: string; endUs: number; frontEnd: unknown }[];
}

/** A notice holds under 8,000 bytes, and an id takes up to 20. */
const IDS_PER_NOTICE = 350;

/** The id of the Analysis with this definition, which is stored if it is new. */
export async function defaultAnalysisId(db: Database, analysis: Analysis): Promise<number> {
  const defaultKey = keyOf(analysis);
  const data = { defaultKey, definition: toJson(analysis), createdUs: nowUs() };
  const where = { defaultKey };
  // Looking first keeps a restart from using up an id.
  if ((await db.analysis.count({ where })) === 0) {
    await db.analysis.createMany({ data, skipDuplicates: true });
  }
  return (await db.analysis.update({ where, data: { startedUs: nowUs() } })).id;
}

export async function backlogIds(db: Database, afterId: bigint, take: number): Promise<bigint[]> {
  const where = { atmosphericId: { gt: afterId } };
  const rows = await db.backlog.findMany({ where, orderBy: { atmosphericId: 'asc' }, take });
  return rows.map(({ atmosphericId }) => atmosphericId);
}

/** Those of `ids` that still wait. */
export async function loadWaiting(
  db: Database,
  room: SharedRoom,
  ids: readonly bigint[],
): Promise<Waiting[]> {
  const rows = await db.backlog.findMany({ where: { atmosphericId: { in: [...ids] } } });
  return loadRecords(
    db,
    room,
    rows.map(({ atmosphericId }) => atmosphericId),
  );
}

/**
 * Stores each atmospheric's first Solution, which becomes its preferred one, and takes it off the
 * backlog. If a job ran twice, the second finds nothing to take off. New tweeks are announced on the
 * channel `tweeks` as "ANALYSIS:ID,ID,…" when the transaction commits.
 */
export function storeFirstSolutions(
  db: Database,
  analysisId: number,
  solved: Solved,
): Promise<void> {
  return inPlainTransaction(db, async (tx) => {
    const ids = solved.map(([{ id }]) => id);
    // Locked in the order that an upload locks them when it deletes one.
    await tx.query('SELECT FROM public.atmospherics WHERE id = ANY($1) ORDER BY id FOR KEY SHARE', [
      ids,
    ]);
    const { rows } = await tx.query<{ id: string; unanswered: boolean }>(
      `DELETE FROM public.backlog b WHERE atmospheric_id = ANY($1)
       RETURNING atmospheric_id AS id, NOT EXISTS (
         SELECT FROM public.solutions s WHERE s.atmospheric_id = b.atmospheric_id AND s.preferred
       ) AS unanswered`,
      [ids],
    );
    const taken = new Map(rows.map(({ id, unanswered }) => [BigInt(id), unanswered]));
    const ours = solved.filter(([{ id }]) => taken.has(id));
    const inserted = await insertSolutions(tx, analysisId, ours, (id) => taken.get(id)!);
    const tweeks = inserted.filter(({ accepted }) => accepted !== null).map(({ id }) => id);
    const located = Prisma.sql`atmospheric_id = ANY(${tweeks}::bigint[]) AND analysis_id = ${analysisId} AND accepted AND latitude IS NOT NULL`;
    for (const view of tweeks.length > 0 ? [null, analysisId] : []) {
      const { text, values } = markSql(view, located);
      await tx.query(text, values);
    }
    for (let from = 0; from < tweeks.length; from += IDS_PER_NOTICE) {
      const payload = `${analysisId}:${tweeks.slice(from, from + IDS_PER_NOTICE).join(',')}`;
      await tx.query("SELECT pg_notify('tweeks', $1)", [payload]);
    }
  });
}

/** How far storage and analysis have come with one station's atmospherics, `fromUs <= t <= toUs`. */
export async function spanStatus(
  db: Database,
  stationId: number,
  fromUs: number,
  toUs: number,
): Promise<SpanStatus> {
  const [counts] = await db.$queryRaw<Omit<SpanStatus, 'recordings' | `cluster${string}`>[]>`
    SELECT count(*)::int AS atmospherics,
           count(*) FILTER (WHERE s.atmospheric_id IS NULL)::int AS waiting,
           count(*) FILTER (WHERE s.accepted)::int AS tweeks,
           count(s.failure)::int AS failed,
           min(s.failure) AS "oneFailure"
    FROM public.atmospherics a
    LEFT JOIN public.solutions s ON s.atmospheric_id = a.id AND s.preferred
    WHERE a.station_id = ${stationId} AND NOT a.hidden
      AND a.time_us BETWEEN ${BigInt(fromUs)} AND ${BigInt(toUs)}`;
  const rows = await db.recording.findMany({ where: { stationId, startUs: fromUs, recut: false } });
  const recordings = rows.map(({ name, endUs, frontEnd }) => {
    return { name, endUs: Number(endUs), frontEnd };
  });
  const where = {
    ...marksIn({ stationId, hiddenStationIds: [] }),
    fromUs: { lte: toUs },
    toUs: { gte: fromUs },
  };
  const clustering = (await db.cellMark.count({ where: { ...where, failure: null } })) > 0;
  const failed = await db.cellMark.findFirst({ where: { ...where, failure: { not: null } } });
  return { ...counts, recordings, clustering, clusterFailure: failed?.failure ?? null };
}
