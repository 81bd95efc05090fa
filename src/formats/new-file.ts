import { randomBytes } from 'node:crypto';
import { link, lstat, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { TweekscopeError } from '../core/errors.js';
import { unwritable } from './file-errors.js';

async function refuseExisting(path: string): Promise<void> {
  if (!(await lstat(path).catch(() => null))) return;
  throw new TweekscopeError('FILE_EXISTS', `${path} exists already; choose another name.`);
}

/** Makes the new name durable, where the file system can. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(() => null);
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/**
 * Makes a private file from what `fill` appends, and returns its size in bytes. It gets its name
 * only when it is whole and on disk, and never takes that of another file.
 */
export async function writeNewFile(
  path: string,
  fill: (append: (bytes: Uint8Array) => Promise<void>) => Promise<void>,
): Promise<number> {
  const fail = (error: unknown): never => {
    throw unwritable(path, error);
  };
  await refuseExisting(path);
  const draft = `${path}.${randomBytes(4).toString('hex')}.part`;
  const file = await open(draft, 'ax', 0o600).catch(fail);
  try {
    await fill((bytes) => file.appendFile(bytes).catch(fail));
    await file.sync().catch(fail);
    // A link fails if the name has been taken meanwhile. FAT and some shares have no links.
    await link(draft, path).catch(async () => {
      await refuseExisting(path);
      await rename(draft, path).catch(fail);
    });
    await syncFolder(dirname(path));
    return (await file.stat()).size;
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
}
