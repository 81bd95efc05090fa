import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, messageOf, TweekscopeError } from '../core/errors.js';
import { leaveNote, liveNotes } from './processes.js';

const FORMAT = 1;
const FORMAT_FILE = 'tweekscope-format';
const CLAIMS_FOLDER = 'in-use';
export const DATABASE_FOLDER = 'database';
export const ADMIN_TOKEN_FILE = 'admin-token';

const PROBLEMS: Readonly<Record<string, string>> = {
  EACCES: 'this user may not write there',
  EPERM: 'this user may not write there',
  EROFS: 'the disk is read-only',
  EEXIST: 'a file is in its way',
  ENOTDIR: 'a file is in its way',
  ENOENT: 'no folder can be made there',
};

export function unusableFolder(folder: string, error: unknown): TweekscopeError {
  if (error instanceof TweekscopeError) return error;
  if (codeOf(error) === 'ENOSPC') {
    const message = `The disk of the data folder ${folder} is full; free some room and try again.`;
    return new TweekscopeError('DISK_FULL', message, { cause: error });
  }
  const problem = PROBLEMS[codeOf(error) ?? ''] ?? messageOf(error);
  const message = `Cannot write the data folder ${folder}: ${problem}; name another with --data.`;
  return new TweekscopeError('UNWRITABLE', message, { cause: error });
}

/** Reads a small private file, first writing it whole and durably if it is not there. */
async function readOrCreate(path: string, content: string): Promise<string> {
  if (!existsSync(path)) {
    await writeFile(`${path}.part`, `${content}\n`, { mode: 0o600, flush: true });
    await rename(`${path}.part`, path);
  }
  return (await readFile(path, 'utf8')).trim();
}

/** A random secret that is made once and kept in the folder, for its owner's eyes only. */
export async function keptSecret(folder: string, name: string): Promise<string> {
  const path = join(folder, name);
  const secret = await readOrCreate(path, randomBytes(24).toString('hex')).catch((error) => {
    throw unusableFolder(folder, error);
  });
  if (secret) return secret;
  throw new TweekscopeError('BAD_SETTING', `${path} is empty; restore it or delete it.`);
}

async function checkFormat(folder: string): Promise<void> {
  if (!existsSync(join(folder, FORMAT_FILE)) && existsSync(join(folder, DATABASE_FOLDER))) {
    throw new TweekscopeError(
      'BAD_SETTING',
      `${folder} holds a "${DATABASE_FOLDER}" that is not tweekscope's; name another folder with --data.`,
    );
  }
  const format = await readOrCreate(join(folder, FORMAT_FILE), String(FORMAT));
  if (format === String(FORMAT)) return;
  throw new TweekscopeError(
    'NEWER_FORMAT',
    `${folder} is in format ${format} but this release reads ${FORMAT}; update tweekscope.`,
  );
}

/** Node's own recursive mkdir never returns where a parent exists but refuses children, as in /proc. */
async function makeFolder(folder: string, mode?: number): Promise<void> {
  if (existsSync(folder)) return;
  await makeFolder(dirname(folder));
  await mkdir(folder, { mode }).catch((error: unknown) => {
    if (codeOf(error) !== 'EEXIST') throw error;
  });
}

export async function isClaimed(folder: string): Promise<boolean> {
  return (await liveNotes(join(folder, CLAIMS_FOLDER))).length > 0;
}

/** Creates the folder if need be and takes it for this process. Returns what lets it go. */
export async function claimDataFolder(folder: string): Promise<() => Promise<void>> {
  let release: (() => Promise<void>) | undefined;
  try {
    await makeFolder(folder, 0o700);
    // Each claimant writes before it looks, so two that start together cannot both miss the other.
    const claims = join(folder, CLAIMS_FOLDER);
    await makeFolder(claims, 0o700);
    release = await leaveNote(claims, null);
    const [other] = await liveNotes(claims);
    if (other) {
      throw new TweekscopeError(
        'FOLDER_IN_USE',
        `Another tweekscope serve (process ${other.pid}) is using ${folder}; stop it or name another folder with --data.`,
      );
    }
    await checkFormat(folder);
    return release;
  } catch (error) {
    await release?.();
    throw unusableFolder(folder, error);
  }
}
