import type { Analysis } from '../core/analysis.js';
import type { Solution } from '../core/solution.js';
import { type Database, keyOf, toJson } from './database.js';
import type { Prisma } from './generated/client.js';
import { type Epoch, epochAt, listStations } from './stations.js';

/** A stored atmospheric that has no Solution yet. */
export interface Waiting {
  readonly id: bigint;
  readonly timeUs: bigint;
  readonly epoch: Epoch;
  readonly bytes: Uint8Array;
}

export interface SpanStatus {
  readonly atmospherics: number;
  readonly waiting: number;
  readonly tweeks: number;
  readonly failed: number;
  readonly oneFailure: string | null;
  /** Those that start exactly with the span, each stored until its `endUs`. */
  readonly recordings: readonly { name: string; endUs: number; frontEnd: unknown }[];
}

const MAX_FAILURE_LENGTH = 2000;
/** A notice holds under 8,000 bytes, and an id takes up to 20. */
const IDS_PER_NOTICE = 350;

/** The id of the Analysis with this definition, which is stored if it is new. */
export async function defaultAnalysisId(db: Database, analysis: Analysis): Promise<number> {
  const defaultKey = keyOf(analysis);
  const data = { defaultKey, definition: toJson(analysis) };
  await db.analysis.createMany({ data, skipDuplicates: true });
  return (await db.analysis.findUniqueOrThrow({ where: { defaultKey } })).id;
}

export async function backlogIds(db: Database, afterId: bigint, take: number): Promise<bigint[]> {
  const where = { atmosphericId: { gt: afterId } };
  const rows = await db.backlog.findMany({ where, orderBy: { atmosphericId: 'asc' }, take });
  return rows.map(({ atmosphericId }) => atmosphericId);
}

/** Those of `ids` that still wait. */
export async function loadWaiting(db: Database, ids: readonly bigint[]): Promise<Waiting[]> {
  const rows = await db.atmospheric.findMany({
    where: { id: { in: [...ids] }, backlog: { isNot: null } },
    include: { record: true },
  });
  const stations = await listStations(db, [...new Set(rows.map(({ stationId }) => stationId))]);
  const byId = new Map(stations.map((station) => [station.id, station]));
  return rows.map(({ id, timeUs, stationId, record }) => ({
    id,
    timeUs,
    epoch: epochAt(byId.get(stationId)!, timeUs),
    bytes: record!.bytes,
  }));
}

function toRow(
  analysisId: number,
  { id, timeUs, epoch }: Waiting,
  { bearingDeg, bearingAmbiguous, location, tweek, failure }: Solution,
): Prisma.SolutionCreateManyInput {
  return {
    atmosphericId: id,
    analysisId,
    preferred: true,
    epochId: epoch.id,
    epochRevision: epoch.revision,
    stationId: epoch.stationId,
    timeUs,
    bearingDeg,
    bearingAmbiguous,
    ...location,
    accepted: tweek?.accepted,
    flags: [...(tweek?.flags ?? [])],
    rangeKm: tweek?.rangeKm,
    rangeErrorKm: tweek?.rangeErrorKm,
    modes: toJson(tweek?.modes ?? []),
    ...tweek?.profile,
    failure: failure?.slice(0, MAX_FAILURE_LENGTH).replace(/[\0\p{Cs}]/gu, '\ufffd'),
  };
}

/**
 * Stores each atmospheric's first Solution, which becomes its preferred one, and takes it off the
 * backlog. If a job ran twice, the second result meets the unique index and is dropped. New tweeks
 * are announced on the channel `tweeks` as "ANALYSIS:ID,ID,…" when the transaction commits.
 */
export async function storeFirstSolutions(
  db: Database,
  analysisId: number,
  solved: readonly (readonly [Waiting, Solution])[],
): Promise<void> {
  const ids = solved.map(([{ id }]) => id);
  await db.$transaction(async (tx) => {
    // A cut-off Record may have given way to a whole one while it was analysed.
    const present = await tx.$queryRaw<{ id: bigint }[]>`
      SELECT id FROM public.atmospherics WHERE id = ANY(${ids.map(String)}::bigint[])
      ORDER BY id FOR KEY SHARE`;
    const kept = new Set(present.map(({ id }) => id));
    const inserted = await tx.solution.createManyAndReturn({
      data: solved
        .filter(([{ id }]) => kept.has(id))
        .map(([waiting, solution]) => toRow(analysisId, waiting, solution)),
      skipDuplicates: true,
      select: { atmosphericId: true, accepted: true },
    });
    await tx.backlog.deleteMany({ where: { atmosphericId: { in: ids } } });
    const tweeks = inserted.flatMap((row) => (row.accepted === null ? [] : [row.atmosphericId]));
    for (let from = 0; from < tweeks.length; from += IDS_PER_NOTICE) {
      const payload = `${analysisId}:${tweeks.slice(from, from + IDS_PER_NOTICE).join(',')}`;
      await tx.$executeRaw`SELECT pg_notify('tweeks', ${payload})`;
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
  const [counts] = await db.$queryRaw<Omit<SpanStatus, 'recordings'>[]>`
    SELECT count(*)::int AS atmospherics,
           count(*) FILTER (WHERE s.atmospheric_id IS NULL)::int AS waiting,
           count(*) FILTER (WHERE s.accepted)::int AS tweeks,
           count(s.failure)::int AS failed,
           min(s.failure) AS "oneFailure"
    FROM public.atmospherics a
    LEFT JOIN public.solutions s ON s.atmospheric_id = a.id AND s.preferred
    WHERE a.station_id = ${stationId} AND a.time_us BETWEEN ${BigInt(fromUs)} AND ${BigInt(toUs)}`;
  const rows = await db.recording.findMany({ where: { stationId, startUs: fromUs } });
  const recordings = rows.map(({ name, endUs, frontEnd }) => {
    return { name, endUs: Number(endUs), frontEnd };
  });
  return { ...counts, recordings };
}
