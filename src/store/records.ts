import type { Provenance } from '../core/analysis.js';
import { type Database, keyOf, toJson } from './database.js';
import type { Prisma } from './generated/client.js';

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
  readonly bytes: Uint8Array;
}

/** Another cut of the stream or another detector times the same arrival a little differently. */
const SAME_ARRIVAL_US = 100;

async function noteRecording(
  tx: Prisma.TransactionClient,
  stationId: number,
  { name, startUs, endUs, frontEnd }: RecordingSpan,
): Promise<number> {
  const key = { stationId, startUs, frontEndKey: keyOf(frontEnd) };
  const { id } = await tx.recording.upsert({
    where: { stationId_startUs_frontEndKey: key },
    create: { ...key, name, endUs, frontEnd: toJson(frontEnd) },
    update: {},
  });
  await tx.recording.updateMany({ where: { id, endUs: { lt: endUs } }, data: { endUs } });
  return id;
}

/**
 * Stores the Records that the station does not have yet, with their places in the backlog, in one
 * transaction. Returns the ids of the new atmospherics. Times must differ from each other.
 */
export function storeRecords(
  db: Database,
  stationId: number,
  span: RecordingSpan,
  records: readonly NewRecord[],
): Promise<bigint[]> {
  return db.$transaction(async (tx) => {
    // One upload at a time for each station, or two could both find an arrival to be new.
    await tx.$queryRaw`SELECT 1 FROM public.stations WHERE id = ${stationId} FOR NO KEY UPDATE`;
    const recordingId = await noteRecording(tx, stationId, span);
    const times = records.map(({ timeUs }) => String(timeUs));
    const fresh = await tx.$queryRaw<{ timeUs: bigint }[]>`
      SELECT t AS "timeUs" FROM unnest(${times}::bigint[]) AS t
      WHERE NOT EXISTS (
        SELECT FROM public.atmospherics
        WHERE station_id = ${stationId}
          AND time_us BETWEEN t - ${SAME_ARRIVAL_US} AND t + ${SAME_ARRIVAL_US}
          AND (time_us = t OR recording_id <> ${recordingId}))
      ORDER BY t`;
    const byTime = new Map(records.map((record) => [BigInt(record.timeUs), record]));
    const created = await tx.atmospheric.createManyAndReturn({
      data: fresh.map(({ timeUs }) => ({
        stationId,
        recordingId,
        timeUs,
        clipped: byTime.get(timeUs)!.clipped,
      })),
    });
    await tx.storedRecord.createMany({
      data: created.map(({ id, timeUs }) => ({
        atmosphericId: id,
        bytes: new Uint8Array(byTime.get(timeUs)!.bytes),
      })),
    });
    await tx.backlog.createMany({ data: created.map(({ id }) => ({ atmosphericId: id })) });
    return created.map(({ id }) => id);
  });
}
