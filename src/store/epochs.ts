import { codeOf, TweekscopeError, UsageError } from '../core/errors.js';
import { formatInstant } from '../core/time.js';
import type { Principal } from './access.js';
import { type Database, keyOf } from './database.js';
import { type SettingsChange, settingsFrom } from './epoch-settings.js';
import type { Prisma, Solution } from './generated/client.js';
import { rowId } from './names.js';
import {
  BEGINNING_US,
  epochAt,
  getManagedStation,
  listStations,
  type StoredStation,
} from './stations.js';

/** Whether the station's settings for a result's time are no longer those that it was made with. */
export function isStale(
  station: StoredStation,
  { timeUs, epochId, epochRevision }: Solution,
): boolean {
  const { id, revision } = epochAt(station, timeUs);
  return id !== epochId || revision !== epochRevision;
}

/** The opposite of `isStale`, as a condition. */
export function whereFresh(stations: readonly StoredStation[]): Prisma.SolutionWhereInput {
  const conditions = stations.flatMap(({ epochs }) =>
    epochs.map(({ id, revision, fromUs }, i) => ({
      epochId: id,
      epochRevision: revision,
      timeUs: { gte: fromUs, lt: epochs.at(i + 1)?.fromUs },
    })),
  );
  return { OR: conditions };
}

/** Stored Records hold the recorder's inputs by number, so their number cannot change afterwards. */
async function checkInputCounts(
  tx: Prisma.TransactionClient,
  before: StoredStation,
  after: StoredStation,
): Promise<void> {
  const starts = [...before.epochs, ...after.epochs]
    .map(({ fromUs }) => fromUs)
    .sort((a, b) => Number(a - b));
  for (const [i, fromUs] of starts.entries()) {
    const count = epochAt(before, fromUs).channels.length;
    if (count === epochAt(after, fromUs).channels.length) continue;
    const where = { stationId: before.id, timeUs: { gte: fromUs, lt: starts.at(i + 1) } };
    const stored = await tx.atmospheric.findFirst({ where });
    if (!stored) continue;
    throw new UsageError(
      'BAD_CHANNELS',
      `The atmospheric of ${formatInstant(Number(stored.timeUs))} was recorded with ${count} channels; name as many for that time, with x to skip one.`,
    );
  }
}

type Edit = (tx: Prisma.TransactionClient, station: StoredStation) => Promise<unknown>;

async function editEpochs(
  db: Database,
  who: Principal,
  code: string,
  edit: Edit,
): Promise<StoredStation> {
  const { id } = await getManagedStation(db, code, who);
  return db
    .$transaction(async (tx) => {
      // The same lock as an upload's, so that neither works from what the other is changing.
      await tx.$queryRaw`SELECT 1 FROM public.stations WHERE id = ${id} FOR NO KEY UPDATE`;
      const [before] = await listStations(tx, [id]);
      await edit(tx, before);
      const [after] = await listStations(tx, [id]);
      await checkInputCounts(tx, before, after);
      return after;
    })
    .catch((error: unknown) => {
      if (codeOf(error) !== 'P2002') throw error;
      throw new TweekscopeError(
        'EPOCH_EXISTS',
        'Another epoch starts at that time; correct that one instead.',
      );
    });
}

/** The receiver was changed at `fromUs`. What the change leaves out carries over. */
export function addEpoch(
  db: Database,
  who: Principal,
  code: string,
  fromUs: number,
  change: SettingsChange,
): Promise<StoredStation> {
  return editEpochs(db, who, code, (tx, station) =>
    tx.epoch.create({
      data: { stationId: station.id, fromUs, ...settingsFrom(change, epochAt(station, fromUs)) },
    }),
  );
}

/** An epoch was described wrongly. Only a real change of its settings makes its results stale. */
export function correctEpoch(
  db: Database,
  who: Principal,
  code: string,
  id: string,
  change: SettingsChange & { fromUs?: number | null },
): Promise<StoredStation> {
  return editEpochs(db, who, code, (tx, { epochs }) => {
    const epoch = epochs.find((each) => each.id === rowId(id));
    if (!epoch) {
      throw new TweekscopeError(
        'UNKNOWN_EPOCH',
        `${code} has no epoch "${id}"; find its id in the station's epochs.`,
      );
    }
    if (change.fromUs != null && epoch.fromUs === BEGINNING_US) {
      throw new UsageError(
        'BAD_TIME',
        'The first epoch reaches back over all time; add another to mark a change.',
      );
    }
    const settings = settingsFrom(change, epoch);
    const changed = keyOf(settings) !== keyOf(settingsFrom({}, epoch));
    const data = {
      ...settings,
      fromUs: change.fromUs ?? undefined,
      revision: epoch.revision + Number(changed),
    };
    return tx.epoch.update({ where: { id: epoch.id }, data });
  });
}
