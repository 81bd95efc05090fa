import { codeOf, TweekscopeError, UsageError } from '../core/errors.js';
import { channelName, checkPosition, parseChannels, type Station } from '../core/station.js';
import type { Database } from './database.js';
import type { Epoch as EpochRow, Station as StationRow } from './generated/client.js';

export interface Epoch extends EpochRow {
  readonly delaysUs: number[];
  readonly gains: number[];
}

export interface StoredStation extends StationRow {
  /** Oldest first; the first reaches back over all time. */
  readonly epochs: readonly Epoch[];
}

export interface NewStation {
  readonly code: string;
  readonly name: string;
  readonly latitude: number;
  readonly longitude: number;
  readonly channels: readonly string[];
  readonly delaysUs?: readonly number[] | null;
  readonly gains?: readonly number[] | null;
  readonly orientationDeg?: number | null;
  readonly simulated?: boolean | null;
}

/** Codes stand in URLs and file names. */
const CODE = /^[\p{L}\d][\p{L}\d_.-]{0,63}$/u;
const MAX_NAME_LENGTH = 200;
const MAX_CHANNELS = 256;
const WITH_EPOCHS = { epochs: { orderBy: { fromUs: 'asc' } } } as const;

/** Only this file writes the JSON columns, so their shape is known. */
function typed(row: StationRow & { epochs: EpochRow[] }): StoredStation {
  return { ...row, epochs: row.epochs as Epoch[] };
}

function check({ code, name, channels, orientationDeg }: NewStation): void {
  const refuse = (message: string): UsageError => new UsageError('BAD_STATION', message);
  if (!CODE.test(code)) {
    throw refuse(
      `"${code}" cannot be a station's code; use up to 64 letters, digits, dots, dashes or underscores.`,
    );
  }
  // PostgreSQL cannot hold NUL, and would change half a surrogate pair.
  if (name.trim() === '' || [...name].length > MAX_NAME_LENGTH || /[\0\p{Cs}]/u.test(name)) {
    throw refuse(`This name cannot be stored; give 1 to ${MAX_NAME_LENGTH} characters of text.`);
  }
  if (channels.length > MAX_CHANNELS) {
    throw refuse(`A station cannot have ${channels.length} channels; name up to ${MAX_CHANNELS}.`);
  }
  if (!(Math.abs(orientationDeg ?? 0) <= 360)) {
    throw refuse(`An orientation of ${orientationDeg}° is out of range; keep within ±360°.`);
  }
}

export async function createStation(db: Database, input: NewStation): Promise<StoredStation> {
  check(input);
  const { code, name } = input;
  const channels = parseChannels(input.channels, {
    delaysUs: input.delaysUs ?? undefined,
    gains: input.gains ?? undefined,
  });
  const epoch = {
    fromUs: Number.MIN_SAFE_INTEGER,
    ...checkPosition(input),
    channels: channels.map(channelName),
    delaysUs: channels.map(({ delayUs }) => delayUs),
    gains: channels.map(({ gain }) => gain),
    orientationDeg: input.orientationDeg ?? 0,
  };
  const data = { code, name, simulated: input.simulated ?? false, epochs: { create: epoch } };
  return db.station.create({ data, include: WITH_EPOCHS }).then(typed, (error: unknown) => {
    if (codeOf(error) !== 'P2002') throw error;
    const message = `There is already a station "${code}"; choose another code.`;
    throw new TweekscopeError('STATION_EXISTS', message);
  });
}

/** All stations by code, or those with these ids. */
export async function listStations(
  db: Database,
  ids?: readonly number[],
): Promise<StoredStation[]> {
  const where = ids && { id: { in: [...ids] } };
  const rows = await db.station.findMany({ where, include: WITH_EPOCHS, orderBy: { code: 'asc' } });
  return rows.map(typed);
}

export async function getStation(db: Database, code: string): Promise<StoredStation> {
  const station =
    CODE.test(code) && (await db.station.findUnique({ where: { code }, include: WITH_EPOCHS }));
  if (station) return typed(station);
  throw new TweekscopeError(
    'UNKNOWN_STATION',
    `There is no station "${code}"; check the code with the stations query, or add it with createStation.`,
  );
}

export function epochAt({ epochs }: StoredStation, timeUs: number | bigint): Epoch {
  return epochs.findLast(({ fromUs }) => fromUs <= timeUs) ?? epochs[0];
}

/** An epoch as the pipeline wants it. */
export function toCoreStation(epoch: Epoch): Station {
  const { latitude, longitude, orientationDeg } = epoch;
  const channels = parseChannels(epoch.channels, epoch);
  return { position: { latitude, longitude }, channels, orientationDeg };
}
