import type { ClientBase } from 'pg';
import type { Solution } from '../core/solution.js';
import { copyRows } from './copy-rows.js';
import type { Database } from './database.js';
import type { SharedRoom } from './shared-room.js';
import { type Epoch, epochAt, listStations } from './stations.js';

/** A stored atmospheric, ready to be analysed. */
export interface Waiting {
  readonly id: bigint;
  readonly timeUs: number;
  readonly epoch: Epoch;
  readonly bytes: Uint8Array;
}

export type Solved = readonly (readonly [Waiting, Solution])[];

export interface Inserted {
  readonly id: string;
  readonly accepted: boolean | null;
  readonly failed: boolean;
}

const MAX_FAILURE_LENGTH = 2000;

/** A plugin's words, as PostgreSQL can hold them. */
export function storable(text: string): string {
  return text.slice(0, MAX_FAILURE_LENGTH).replace(/[\0\p{Cs}]/gu, '\ufffd');
}

/** @param recutBy The Analysis whose own Records are to be read, in place of the first ones. */
export async function loadRecords(
  db: Database,
  room: SharedRoom,
  ids: readonly (bigint | string)[],
  recutBy?: number,
): Promise<Waiting[]> {
  // As text, a Record would be twice the size, and would cost more to read than to analyse.
  const fields = await copyRows(
    db,
    room,
    `SELECT a.id, a.station_id, a.time_us, r.bytes
     FROM public.atmospherics a
     JOIN public.${recutBy === undefined ? 'records r ON' : `recuts r ON r.analysis_id = ${BigInt(recutBy)} AND`}
       r.atmospheric_id = a.id
     WHERE a.id = ANY('{${ids.map(BigInt).join()}}'::bigint[]) ORDER BY a.id`,
  );
  const rows = fields.map(([id, stationId, timeUs, bytes]) => ({
    id: id.readBigInt64BE(),
    stationId: stationId.readInt32BE(),
    timeUs: Number(timeUs.readBigInt64BE()),
    bytes,
  }));
  const stations = await listStations(db, [...new Set(rows.map(({ stationId }) => stationId))]);
  const byId = new Map(stations.map((station) => [station.id, station]));
  return rows.map(({ id, timeUs, stationId, bytes }) => {
    return { id, timeUs, bytes, epoch: epochAt(byId.get(stationId)!, timeUs) };
  });
}

function toRow([{ id, timeUs, epoch }, solution]: Solved[number]): object {
  const { tweek, failure } = solution;
  return {
    atmospheric_id: String(id),
    epoch_id: epoch.id,
    epoch_revision: epoch.revision,
    station_id: epoch.stationId,
    time_us: timeUs,
    bearing_deg: solution.bearingDeg,
    bearing_ambiguous: solution.bearingAmbiguous,
    ...solution.location,
    accepted: tweek?.accepted,
    flags: tweek?.flags ?? [],
    range_km: tweek?.rangeKm,
    range_error_km: tweek?.rangeErrorKm,
    modes: tweek?.modes ?? [],
    reference_height_km: tweek?.profile?.referenceHeightKm,
    reference_height_error_km: tweek?.profile?.referenceHeightErrorKm,
    scale_height_km: tweek?.profile?.scaleHeightKm,
    scale_height_error_km: tweek?.profile?.scaleHeightErrorKm,
    failure: failure === null ? null : storable(failure),
  };
}

/** Stores the Solutions that are new, so a job may run twice. Returns those. */
export async function insertSolutions(
  tx: ClientBase,
  analysisId: number,
  solved: Solved,
  preferred: (id: bigint) => boolean = () => false,
): Promise<Inserted[]> {
  const rows = solved.map((each) => ({
    ...toRow(each),
    analysis_id: analysisId,
    preferred: preferred(each[0].id) || null,
  }));
  // A cut-off Record may have given way to a whole one while it was analysed.
  const result = await tx.query<Inserted>(
    `INSERT INTO public.solutions
     SELECT s.* FROM json_populate_recordset(NULL::public.solutions, $1) s
     WHERE s.atmospheric_id IN (
       SELECT id FROM public.atmospherics WHERE id = ANY($2) ORDER BY id FOR KEY SHARE)
     ON CONFLICT DO NOTHING
     RETURNING atmospheric_id AS id, accepted, failure IS NOT NULL AS failed`,
    [JSON.stringify(rows), solved.map(([{ id }]) => id)],
  );
  return result.rows;
}
