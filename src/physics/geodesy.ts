import geographiclib from 'geographiclib-geodesic';

/** Degrees north and east on WGS 84. */
export interface Position {
  readonly latitude: number;
  readonly longitude: number;
}

/** The end of the geodesic that leaves `from` at a bearing, clockwise from north. */
export function destination(from: Position, bearingDeg: number, rangeKm: number): Position {
  const { WGS84 } = geographiclib.Geodesic;
  const end = WGS84.Direct(from.latitude, from.longitude, bearingDeg, rangeKm * 1000);
  return { latitude: end.lat2 ?? NaN, longitude: end.lon2 ?? NaN };
}
