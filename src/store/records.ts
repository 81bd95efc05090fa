import type { Provenance } from '../core/analysis.js';
import { type Database, keyOf, toJson } from './database.js';
import type { Prisma } from './generated/client.js';
import { reconcile } from './overlap.js';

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

/** Returns the recording's id, and how far it had come before this upload. */
async function noteRecording(
  tx: Prisma.TransactionClient,
  stationId: number,
  { name, startUs, endUs, frontEnd }: RecordingSpan,
): Promise<{ id: number; earlierEndUs: number }> {
  const key = { stationId, startUs, frontEndKey: keyOf(frontEnd) };
  const known = await tx.recording.findUnique({ where: { stationId_startUs_frontEndKey: key } });
  if (!known) {
    const data = { ...key, name, endUs, frontEnd: toJson(frontEnd) };
    return { id: (await tx.recording.create({ data })).id, earlierEndUs: startUs };
  }
  if (known.endUs < endUs) await tx.recording.update({ where: { id: known.id }, data: { endUs } });
  return { id: known.id, earlierEndUs: Number(known.endUs) };
}

/** One statement, with all samples in one parameter: an array of them would travel as hex text. */
async function insert(
  tx: Prisma.TransactionClient,
  stationId: number,
  recordingId: number,
  records: readonly NewRecord[],
): Promise<bigint[]> {
  if (records.length === 0) return [];
  const times = records.map(({ timeUs }) => String(timeUs));
  const clipped = records.map((record) => record.clipped);
  const sizes = records.map(({ bytes }) => bytes.length);
  const all = Buffer.concat(records.map(({ bytes }) => bytes));
  const rows = await tx.$queryRaw<{ id: bigint }[]>`
    WITH offered AS (
      SELECT *, (sum(size) OVER (ORDER BY n) - size + 1)::int AS place
      FROM unnest(${times}::bigint[], ${clipped}::boolean[], ${sizes}::int[])
        WITH ORDINALITY AS o(time_us, clipped, size, n)
    ), created AS (
      INSERT INTO public.atmospherics (station_id, recording_id, time_us, clipped)
      SELECT ${stationId}::int, ${recordingId}::int, time_us, clipped FROM offered ORDER BY time_us
      RETURNING id, time_us
    ), kept AS (
      INSERT INTO public.records (atmospheric_id, bytes)
      SELECT id, substring(${all}::bytea FROM place FOR size)
      FROM created JOIN offered USING (time_us)
    )
    INSERT INTO public.backlog (atmospheric_id) SELECT id FROM created ORDER BY id
    RETURNING atmospheric_id AS id`;
  return rows.map(({ id }) => id);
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
): Promise<Stored> {
  return db.$transaction(async (tx) => {
    // An outside server may be set to answer before its log is on disk.
    await tx.$executeRaw`
      SELECT set_config('synchronous_commit', 'on', true)
      WHERE current_setting('synchronous_commit') = 'off'`;
    // One upload at a time for each station, or two could both find an arrival to be new.
    await tx.$queryRaw`SELECT 1 FROM public.stations WHERE id = ${stationId} FOR NO KEY UPDATE`;
    const recording = { ...span, ...(await noteRecording(tx, stationId, span)), stationId };
    const { fresh, cutOff, echoes } = await reconcile(tx, recording, records);
    const obsolete = [...cutOff, ...echoes];
    if (obsolete.length > 0) await tx.atmospheric.deleteMany({ where: { id: { in: obsolete } } });
    return { ids: await insert(tx, stationId, recording.id, fresh), replaced: cutOff.length };
  });
}
