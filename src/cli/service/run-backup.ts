import { resolve } from 'node:path';
import { TweekscopeError } from '../../core/errors.js';
import { BackupReader, verifyBackup } from '../../formats/backup-file.js';
import { writeNewFile } from '../../formats/new-file.js';
import { dumpArchive } from '../../jobs/backup/dump.js';
import { checkRestorable, loadArchive } from '../../jobs/backup/load.js';
import { withClient } from '../../store/database.js';
import { type ArchivePlace, withExistingDatabase, withOwnDatabase } from '../../store/reach.js';
import { say } from '../messages.js';
import { defaultDataFolder } from './local.js';
import { databaseSetting } from './settings.js';

export interface BackupFlags {
  readonly data?: string;
}

function placeOf({ data }: BackupFlags): ArchivePlace {
  return {
    folder: resolve(data ?? defaultDataFolder(false)),
    databaseUrl: databaseSetting(),
  };
}

function nameOf({ folder, databaseUrl }: ArchivePlace): string {
  return databaseUrl ? 'the database of DATABASE_URL' : folder;
}

function ifStopped(signal: AbortSignal, outcome: string): (error: unknown) => never {
  return (error) => {
    if (!signal.aborted) throw error;
    throw new TweekscopeError('INTERRUPTED', `Stopped, and ${outcome}; run this again.`);
  };
}

export async function runBackup(
  file: string,
  flags: BackupFlags,
  signal: AbortSignal,
): Promise<void> {
  const place = placeOf(flags);
  const sizeBytes = await writeNewFile(file, (append) =>
    withExistingDatabase(place, (url) =>
      withClient(url, async (client) => {
        for await (const bytes of await dumpArchive(client)) {
          signal.throwIfAborted();
          await append(bytes);
        }
      }),
    ),
  ).catch(ifStopped(signal, 'no backup was written'));
  say(`Backed up ${nameOf(place)} to ${file} (${(sizeBytes / 1e6).toFixed(1)} MB).`);
}

export async function runRestore(
  file: string,
  flags: BackupFlags,
  signal: AbortSignal,
): Promise<void> {
  const place = placeOf(flags);
  const stopped = ifStopped(signal, 'nothing was restored');
  // The whole file is checked first, so that a bad one is named as such and leaves no trace.
  const manifest = await verifyBackup(file, signal).catch(stopped);
  await checkRestorable(manifest);
  await withOwnDatabase(place, (url) =>
    withClient(url, (client) =>
      BackupReader.using(file, (reader) => loadArchive(client, reader, signal)),
    ),
  ).catch(stopped);
  say(`Restored the backup of ${manifest.created} into ${nameOf(place)}.`);
}
