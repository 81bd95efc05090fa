import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { lchown, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { TweekscopeError } from '../../core/errors.js';

/** Whom PostgreSQL runs as; null for this process's own user. */
export type Account = { readonly uid: number; readonly gid: number } | null;

async function idOfNobody(flag: '-u' | '-g'): Promise<number> {
  const { stdout } = await promisify(execFile)('id', [flag, 'nobody']).catch((error: unknown) => {
    throw new TweekscopeError(
      'DATABASE_START',
      'PostgreSQL will not run as root and this system has no user "nobody"; run as an ordinary user or set DATABASE_URL.',
      { cause: error },
    );
  });
  return Number(stdout) | 0;
}

/** PostgreSQL refuses root, so root runs it as the owner of `home`, first giving that to nobody. */
export async function accountFor(home: string): Promise<Account> {
  if (process.getuid?.() !== 0) return null;
  const owner = await stat(home);
  if (owner.uid !== 0) return { uid: owner.uid | 0, gid: owner.gid | 0 };
  const account = { uid: await idOfNobody('-u'), gid: await idOfNobody('-g') };
  // Files are there already if root copied the folder. `home` goes last, as it marks the work done.
  for (const name of [...(await readdir(home, { recursive: true })), '.']) {
    await lchown(join(home, name), account.uid, account.gid);
  }
  return account;
}

/**
 * The path by which a program from `spawnAs` reaches `home`. Another user may be unable to walk
 * down to it, as under /root, so it is handed the open folder and no permission has to change.
 */
export function homeAsSeenBy(account: Account, home: string): string {
  return account && process.platform === 'linux' ? '/proc/self/fd/3' : home;
}

export interface Launch {
  readonly account: Account;
  readonly home: string;
  /** An open file for all that the program prints. */
  readonly log: number;
}

/** In a process group of its own, so that Ctrl-C reaches only us and we stop things in order. */
export function spawnAs(program: string, args: readonly string[], launch: Launch): ChildProcess {
  const folder = openSync(launch.home, 'r');
  try {
    return spawn(program, args, {
      ...launch.account,
      cwd: '/',
      detached: true,
      env: { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' },
      stdio: ['ignore', launch.log, launch.log, folder],
    });
  } finally {
    closeSync(folder);
  }
}

/** Resolves when the program has ended or failed to start: true if all went well. */
export function ending(child: ChildProcess): Promise<boolean> {
  return new Promise((resolve) => {
    child.once('error', () => resolve(false)).once('exit', (code) => resolve(code === 0));
  });
}
