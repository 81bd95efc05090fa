import { Field, Float, ID, InputType, Int } from 'type-graphql';
import { UsageError } from '../core/errors.js';
import { mayReadData } from '../store/access.js';
import { getCell } from '../store/cells/list.js';
import { whereFresh } from '../store/epochs.js';
import type { Selection } from '../store/events.js';
import { getAnalysis } from '../store/reanalysis/analyses.js';
import { type Area, type ResultFilter, whereResult } from '../store/result-filter.js';
import { getStation, listStations } from '../store/stations.js';
import type { Context } from './context.js';
import { about, optional } from './descriptions.js';
import { Instant } from './scalars.js';

export const MAX_MODE = 20;

@InputType({ description: 'Bearings clockwise from one to another; 350 to 10 passes north.' })
class Sector {
  @Field(() => Float, about('In degrees from true north, 0 to 360.')) fromDeg!: number;
  @Field(() => Float, about('In degrees from true north, 0 to 360.')) toDeg!: number;
}

@InputType({ description: 'A part of the map. With `west` above `east` it spans the date line.' })
class MapArea implements Area {
  @Field(() => Float, about('Its southern edge, in degrees north.')) south!: number;
  @Field(() => Float, about('Its northern edge, in degrees north.')) north!: number;
  @Field(() => Float, about('Its western edge, in degrees east, -180 to 180.')) west!: number;
  @Field(() => Float, about('Its eastern edge, in degrees east, -180 to 180.')) east!: number;
}

@InputType({ description: 'Which events to read. All that is given must hold.' })
export class EventFilter implements ResultFilter {
  @Field(() => String, optional("A station's code.")) station?: string | null;
  @Field(() => Instant, optional('Arrivals at this time or later.')) from?: number | null;
  @Field(() => Instant, optional('Arrivals before this time.')) to?: number | null;
  @Field(
    () => ID,
    optional("Only what this Analysis made, in place of each atmospheric's preferred result."),
  )
  analysis?: string | null;
  @Field(() => ID, optional("Only this storm cell's tweeks, as its own Analysis has them."))
  cell?: string | null;
  @Field(() => Float, optional('The least range, in km.')) minRangeKm?: number | null;
  @Field(() => Float, optional('The greatest range, in km.')) maxRangeKm?: number | null;
  @Field(() => Sector, optional('An ambiguous bearing passes if either of its two does.'))
  bearing?: Sector | null;
  @Field(
    () => Int,
    optional('This mode was measured. The height bounds are its, or else those of mode 1.'),
  )
  mode?: number | null;
  @Field(() => Float, optional('The least height, in km.')) minHeightKm?: number | null;
  @Field(() => Float, optional('The greatest height, in km.')) maxHeightKm?: number | null;
  @Field(() => Int, optional('At least so many modes were measured.')) minModes?: number | null;
  @Field(() => String, optional('The tweek has this flag; ask for a `quality` that has any.'))
  flag?: string | null;
  @Field(() => MapArea, optional('The stroke was located here.')) area?: MapArea | null;
  @Field(() => Boolean, optional('True for stale results only, false for the others only.'))
  stale?: boolean | null;
}

type Bound = number | null | undefined;

export function checkSpan(from: Bound, to: Bound): void {
  if (from != null && to != null && from > to)
    throw new UsageError('BAD_TIME', '"from" is after "to"; swap them.');
}

function checkFilter({ area, bearing, flag, ...filter }: EventFilter): void {
  const rising = (low: Bound, high: Bound): boolean => low == null || high == null || low <= high;
  const within = (low: number, high: number, ...values: Bound[]): boolean =>
    values.every((value) => rising(low, value) && rising(value, high));
  const rules: [boolean, string][] = [
    [rising(filter.minRangeKm, filter.maxRangeKm), 'keep minRangeKm at or below maxRangeKm'],
    [rising(filter.minHeightKm, filter.maxHeightKm), 'keep minHeightKm at or below maxHeightKm'],
    [
      within(1, MAX_MODE, filter.mode, filter.minModes),
      `keep mode and minModes from 1 to ${MAX_MODE}`,
    ],
    [within(0, 360, bearing?.fromDeg, bearing?.toDeg), 'keep bearings from 0 to 360'],
    [
      within(-90, 90, area?.south, area?.north) && rising(area?.south, area?.north),
      'keep south at or below north, within ±90',
    ],
    [within(-180, 180, area?.west, area?.east), 'keep west and east within ±180'],
    [flag == null || /^[\w-]{1,64}$/.test(flag), 'give a flag as it stands in Tweek.flags'],
  ];
  // GraphQL reads the literal 1e999 as Infinity, which JSON, and so Prisma, cannot compare with.
  if (![filter.minHeightKm, filter.maxHeightKm].every((km) => Number.isFinite(km ?? 0)))
    throw new UsageError('BAD_FILTER', 'A height cannot be infinite; leave that bound out.');
  const broken = rules.find(([holds]) => !holds);
  if (broken) throw new UsageError('BAD_FILTER', `The filter can match nothing; ${broken[1]}.`);
  checkSpan(filter.from, filter.to);
}

/** Every list, count and subscription of events starts here, so this is where restricted ones are left out. */
export async function toSelection(
  context: Context,
  given?: EventFilter | null,
): Promise<Selection> {
  const { db, who } = context;
  const filter = given ?? {};
  checkFilter(filter);
  const { station, from, to, analysis, stale } = filter;
  const restricted =
    who.role === 'ADMIN' ? [] : await db.station.findMany({ where: { restricted: true } });
  const results = whereResult(filter);
  if (stale != null) {
    const fresh = whereFresh(await listStations(db));
    results.push(stale ? { NOT: fresh } : fresh);
  }
  const hiddenStationIds = restricted.filter((each) => !mayReadData(who, each)).map(({ id }) => id);
  const cell = filter.cell == null ? null : await getCell(db, hiddenStationIds, filter.cell);
  return {
    results,
    hiddenStationIds,
    stationId: station == null ? cell?.stationId : (await getStation(db, station, who)).id,
    fromUs: from ?? undefined,
    toUs: to ?? undefined,
    analysisId:
      analysis == null
        ? (cell?.analysisId ?? undefined)
        : (await getAnalysis(db, who, analysis)).id,
    cellId: cell?.id,
  };
}
