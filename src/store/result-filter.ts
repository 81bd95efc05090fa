import type { Prisma } from './generated/client.js';

type Where = Prisma.SolutionWhereInput;
type Optional<T> = T | null | undefined;

export interface Area {
  readonly south: number;
  readonly north: number;
  /** Eastward from `west` to `east`, across the date line if need be. */
  readonly west: number;
  readonly east: number;
}

/** Conditions on what was measured. Bounds are inclusive. */
export interface ResultFilter {
  readonly minRangeKm?: Optional<number>;
  readonly maxRangeKm?: Optional<number>;
  /** Clockwise from `fromDeg` to `toDeg`. */
  readonly bearing?: Optional<{ readonly fromDeg: number; readonly toDeg: number }>;
  readonly mode?: Optional<number>;
  readonly minHeightKm?: Optional<number>;
  readonly maxHeightKm?: Optional<number>;
  readonly minModes?: Optional<number>;
  readonly flag?: Optional<string>;
  readonly area?: Optional<Area>;
}

/** From one value up to another on a circle, where passing the end starts again. */
function around(column: 'bearingDeg' | 'longitude', from: number, to: number): Where {
  const ends = [{ [column]: { gte: from } }, { [column]: { lte: to } }];
  return from <= to ? { AND: ends } : { OR: ends };
}

function whereBearing({ fromDeg, toDeg }: NonNullable<ResultFilter['bearing']>): Where {
  if (toDeg - fromDeg === 360) return { bearingDeg: { not: null } };
  const turned = (deg: number): Where =>
    around('bearingDeg', (fromDeg + deg) % 360, (toDeg + deg) % 360);
  return { OR: [turned(0), { bearingAmbiguous: true, ...turned(180) }] };
}

/** Modes are listed by rising n and some may be missing, so mode n is in one of the first n places. */
function whereMode(n: number, minKm: Optional<number>, maxKm: Optional<number>): Where {
  const at = (place: number): Where => {
    const path = [String(place), 'heightKm'];
    return {
      AND: [
        { modes: { path: [String(place), 'n'], equals: n } },
        minKm == null ? {} : { modes: { path, gte: minKm } },
        maxKm == null ? {} : { modes: { path, lte: maxKm } },
      ],
    };
  };
  return { OR: Array.from({ length: n }, (_, place) => at(place)) };
}

export function whereResult(filter: ResultFilter): Where[] {
  const { minRangeKm, maxRangeKm, bearing, mode, minHeightKm, maxHeightKm, minModes, flag, area } =
    filter;
  const conditions: (Where | false)[] = [
    minRangeKm != null && { rangeKm: { gte: minRangeKm } },
    maxRangeKm != null && { rangeKm: { lte: maxRangeKm } },
    bearing != null && whereBearing(bearing),
    (mode ?? minHeightKm ?? maxHeightKm) != null && whereMode(mode ?? 1, minHeightKm, maxHeightKm),
    minModes != null && { modes: { path: [String(minModes - 1), 'n'], gte: 1 } },
    flag != null && { flags: { has: flag } },
    area != null && {
      latitude: { gte: area.south, lte: area.north },
      ...around('longitude', area.west, area.east),
    },
  ];
  return conditions.filter((condition) => condition !== false);
}
