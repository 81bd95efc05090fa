import { pipeline } from 'node:stream/promises';
import type { ClientBase } from 'pg';
import copyStreams from 'pg-copy-streams';
import type { Provenance } from '../core/analysis.js';
import { type Database, inPlainTransaction, keyOf } from './database.js';
import { type LengthUsOf, reconcile } from './overlap.js';

export type FrontEndProvenance = Readonly<
  Record<'acquisition' | 'conditioner' | 'detector', Provenance>
>;

export interface RecordingSpan {
  readonly name: string;
  readonly startUs: number;
  readonly endUs: number;
  readonly frontEnd: FrontEndProvenance;
}

export interface NewRecord {
  readonly timeUs: number;
  readonly clipped: boolean;
  /** How much time its samples span. */
  readonly lengthUs: number;
  readonly bytes: Uint8Array;
}

export interface Stored {
  /** The atmospherics that were written, in rising time. */
  readonly ids: bigint[];
  /** How many of them took the place of a cut-off Record. */
  readonly replaced: number;
}

/** PostgreSQL's binary COPY: a signature, no flags and no extension; and a row of -1 fields. */
const COPY_START = Buffer.from('PGCOPY\n\xff\r\n\0' + '\0'.repeat(8), 'latin1');
const COPY_END = Buffer.of(0xff, 0xff);

/** Returns the recording's id, and how far it had come before this upload. Call it in `inUpload`. */
export async function noteRecording(
  tx: ClientBase,
  stationId: number,
  { name, startUs, endUs, frontEnd }: RecordingSpan,
  recut = false,
): Promise<{ id: number; earlierEndUs: number }> {
  const key = (recut ? 'recut ' : '') + keyOf(frontEnd);
  // ON CONFLICT would use up one of the 32-bit ids with every upload.
  const { rows } = await tx.query<{ id: number; earlierEndUs: number }>(
    `WITH earlier AS (
       SELECT id, end_us FROM public.recordings
       WHERE station_id = $1 AND start_us = $2 AND front_end_key = $3
     ), grown AS (
       UPDATE public.recordings SET end_us = $5 WHERE id = (SELECT id FROM earlier) AND end_us < $5
     ), created AS (
       INSERT INTO public.recordings
         (station_id, start_us, front_end_key, name, end_us, front_end, recut)
       SELECT $1, $2, $3, $4, $5, $6, $7 WHERE NOT EXISTS (SELECT FROM earlier)
       RETURNING id, start_us)
     SELECT id, end_us::float8 AS "earlierEndUs"
     FROM (TABLE earlier UNION ALL TABLE created) AS either`,
    [stationId, startUs, key, name, endUs, JSON.stringify(frontEnd), recut],
  );
  return rows[0];
}

function copyRow(id: bigint, bytes: Uint8Array): Uint8Array[] {
  const head = Buffer.alloc(18);
  head.writeInt16BE(2, 0);
  head.writeInt32BE(8, 2);
  head.writeBigInt64BE(id, 6);
  head.writeInt32BE(bytes.length, 14);
  return [head, bytes];
}

async function insert(
  tx: ClientBase,
  { stationId, id }: { stationId: number; id: number },
  records: readonly NewRecord[],
): Promise<bigint[]> {
  if (records.length === 0) return [];
  const sorted = records.toSorted((a, b) => a.timeUs - b.timeUs);
  const { rows } = await tx.query<{ id: string }>(
    `WITH created AS (
       INSERT INTO public.atmospherics (station_id, recording_id, time_us, clipped)
       SELECT $1, $2, * FROM unnest($3::bigint[], $4::boolean[])
       RETURNING id, time_us
     ), queued AS (INSERT INTO public.backlog (atmospheric_id) SELECT id FROM created)
     SELECT id FROM created ORDER BY time_us`,
    [stationId, id, sorted.map(({ timeUs }) => timeUs), sorted.map(({ clipped }) => clipped)],
  );
  const ids = rows.map((row) => BigInt(row.id));
  const body = sorted.flatMap(({ bytes }, i) => copyRow(ids[i], bytes));
  await pipeline(
    [Buffer.concat([COPY_START, ...body, COPY_END])],
    tx.query(copyStreams.from('COPY public.records (atmospheric_id, bytes) FROM STDIN BINARY')),
  );
  return ids;
}

/** Makes provisional atmospherics ordinary ones, which wait for their first Solution. */
async function confirm(tx: ClientBase, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  await tx.query(
    `WITH confirmed AS (
       UPDATE public.atmospherics SET provisional = false, hidden = false
       WHERE id = ANY($1) AND provisional RETURNING id)
     INSERT INTO public.backlog SELECT id FROM confirmed`,
    [ids],
  );
}

/** Runs `store` in a durable transaction, and alone among the station's uploads. */
export function inUpload<T>(
  db: Database,
  stationId: number,
  store: (tx: ClientBase) => Promise<T>,
): Promise<T> {
  return inPlainTransaction(db, async (tx) => {
    // An outside server may be set to answer before its log is on disk.
    await tx.query(`SELECT set_config('synchronous_commit', 'on', true)
      WHERE current_setting('synchronous_commit') = 'off'`);
    // Two at once could both find an arrival to be new.
    await tx.query('SELECT FROM public.stations WHERE id = $1 FOR NO KEY UPDATE', [stationId]);
    return store(tx);
  });
}

/**
 * Stores the Records that the station does not have yet, with their places in the backlog, in one
 * durable transaction. Times must differ from each other.
 */
export function storeRecords(
  db: Database,
  stationId: number,
  span: RecordingSpan,
  records: readonly NewRecord[],
  lengthUsOf: LengthUsOf,
): Promise<Stored> {
  return inUpload(db, stationId, async (tx) => {
    const recording = { ...span, ...(await noteRecording(tx, stationId, span)), stationId };
    const { fresh, cutOff, echoes, confirmed } = await reconcile(
      tx,
      recording,
      records,
      lengthUsOf,
    );
    await confirm(tx, confirmed);
    const obsolete = [...cutOff, ...echoes];
    if (obsolete.length > 0) {
      await tx.query(
        `INSERT INTO public.cell_marks (station_id, analysis_id, from_us, to_us)
         SELECT station_id, analysis_id, start_us, end_us FROM public.cells
         WHERE id IN (SELECT cell_id FROM public.cell_members WHERE atmospheric_id = ANY($1))`,
        [obsolete],
      );
      await tx.query('DELETE FROM public.atmospherics WHERE id = ANY($1)', [obsolete]);
    }
    return { ids: await insert(tx, recording, fresh), replaced: cutOff.length };
  });
}
