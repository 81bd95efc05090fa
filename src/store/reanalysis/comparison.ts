import type { Database } from '../database.js';
import {
  type Listing,
  listTweeks,
  type Selection,
  type SolutionRow,
  solutionsOf,
} from '../events.js';
import { Prisma } from '../generated/client.js';
import { selectionSql, solutionSql } from '../solution-sql.js';

const { sql } = Prisma;

/** `selection` is of one Analysis; without `againstId` the other side is the default answers. */
export interface Sides {
  readonly selection: Selection;
  readonly againstId?: number;
}

/** Of one side less the other, over the tweeks that both accept. */
export interface Difference {
  readonly count: number;
  readonly meanKm: number;
  readonly medianKm: number;
  readonly spreadKm: number | null;
}

const STATISTICS = sql`count(*)::int AS count, avg(km ORDER BY km) AS "meanKm",
  percentile_cont(0.5) WITHIN GROUP (ORDER BY km) AS "medianKm", stddev_samp(km ORDER BY km) AS "spreadKm"`;

function pairs({ selection, againstId }: Sides): Prisma.Sql {
  return sql`public.solutions s JOIN public.solutions o
    ON o.atmospheric_id = s.atmospheric_id AND ${solutionSql(solutionsOf(againstId), 'o')}
    AND ${selectionSql(selection)}`;
}

export async function countPairs(
  db: Database,
  sides: Sides,
): Promise<{ common: number; accepted: number }> {
  const [counts] = await db.$queryRaw<{ common: number; accepted: number }[]>`
    SELECT count(*)::int AS common, count(*) FILTER (WHERE s.accepted AND o.accepted)::int AS accepted
    FROM ${pairs(sides)}`;
  return counts;
}

export async function rangeDifference(db: Database, sides: Sides): Promise<Difference | null> {
  const [difference] = await db.$queryRaw<Difference[]>`
    SELECT ${STATISTICS} FROM (
      SELECT s.range_km - o.range_km AS km FROM ${pairs(sides)} WHERE s.accepted AND o.accepted
    ) AS differences`;
  return difference.count > 0 ? difference : null;
}

export function heightDifferences(
  db: Database,
  sides: Sides,
): Promise<(Difference & { n: number })[]> {
  return db.$queryRaw`
    SELECT n, ${STATISTICS} FROM (
      SELECT (own->'n')::int AS n, (own->'heightKm')::float8 - (other->'heightKm')::float8 AS km
      FROM ${pairs(sides)}, jsonb_array_elements(s.modes) own, jsonb_array_elements(o.modes) other
      WHERE s.accepted AND o.accepted AND own->'n' = other->'n'
    ) AS differences GROUP BY n ORDER BY n`;
}

/** Whether an analysis's own front end went over the time of `s`, and so may have passed it by. */
function recutBy(analysisId?: number): Prisma.Sql {
  if (analysisId === undefined) return sql`false`;
  return sql`s.station_id = (SELECT station_id FROM public.analyses WHERE id = ${analysisId})
    AND s.time_us <@ (
      SELECT range_agg(int8range(start_us, end_us, '[]')) FROM public.recordings
      WHERE recut AND id IN (SELECT recording_id FROM public.recuts WHERE analysis_id = ${analysisId}))`;
}

/**
 * The tweeks of a selection that the other side has had its chance at, and does not accept. It is
 * SQL because Prisma would take parameters for each recording, and a statement has room for 32,766.
 */
export function onlyIn(db: Database, selection: Selection, otherId?: number): Listing<SolutionRow> {
  const other = sql`SELECT FROM public.solutions o
    WHERE o.atmospheric_id = s.atmospheric_id AND ${solutionSql(solutionsOf(otherId), 'o')}`;
  const rows = sql`public.solutions s WHERE s.accepted AND ${selectionSql(selection)}
    AND NOT EXISTS (${other} AND o.accepted)
    AND (EXISTS (${other}) OR ${recutBy(otherId)}
      OR EXISTS (SELECT FROM public.atmospherics WHERE id = s.atmospheric_id AND provisional))`;
  return {
    placeOf: ({ timeUs, atmosphericId }) => ({ timeUs, id: atmosphericId }),
    count: async () =>
      (await db.$queryRaw<{ count: number }[]>`SELECT count(*)::int FROM ${rows}`)[0].count,
    async read(after, take) {
      const past = after
        ? sql`(s.time_us, s.atmospheric_id) > (${after.timeUs}, ${after.id})`
        : sql`true`;
      const page = await db.$queryRaw<{ id: bigint }[]>`
        SELECT s.atmospheric_id AS id FROM ${rows} AND ${past} ORDER BY s.time_us, 1 LIMIT ${take}`;
      const results = [{ atmosphericId: { in: page.map(({ id }) => id) } }];
      return listTweeks(db, { ...selection, results }, true).read(null, take);
    },
  };
}
