import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { TweekscopeError } from '../core/errors.js';
import { claimDataFolder, DATABASE_FOLDER, isClaimed } from './data-folder.js';
import { runningDatabaseUrl, startEmbeddedDatabase } from './embedded/server.js';

export interface ArchivePlace {
  readonly folder: string;
  /** Without it, the database is the one in the folder. */
  readonly databaseUrl?: string;
}

type Use<T> = (url: string) => Promise<T>;

/** Runs the folder's database, made if need be, for `use` alone. A folder in use is refused. */
export async function withOwnDatabase<T>(place: ArchivePlace, use: Use<T>): Promise<T> {
  if (place.databaseUrl) return use(place.databaseUrl);
  const release = await claimDataFolder(place.folder);
  try {
    const embedded = await startEmbeddedDatabase(place.folder);
    return await use(embedded.url).finally(() => embedded.stop());
  } finally {
    await release();
  }
}

/** Reaches an archive that exists, whether or not a service runs on it. */
export async function withExistingDatabase<T>(place: ArchivePlace, use: Use<T>): Promise<T> {
  const { folder, databaseUrl } = place;
  if (!databaseUrl && !existsSync(join(folder, DATABASE_FOLDER))) {
    const message = `There is no archive in ${folder}; name its folder with --data, or set DATABASE_URL.`;
    throw new TweekscopeError('NO_ARCHIVE', message);
  }
  // Joining a running service writes nothing to its folder, so it works on a full disk too.
  const url = !databaseUrl && (await isClaimed(folder)) && (await runningDatabaseUrl(folder));
  return url ? use(url) : withOwnDatabase(place, use);
}
