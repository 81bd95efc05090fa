import { existsSync } from 'node:fs';
import { chmod, chown, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TweekscopeError } from '../../core/errors.js';
import { identityOf } from '../processes.js';
import { ending, homeAsSeenBy, type Launch, spawnAs } from './account.js';

/** The cluster's folder is named after PostgreSQL's major version, which fixes its format. */
export const CLUSTER = '18';
export const DATABASE_USER = 'tweekscope';
const STOP_WAIT_MS = 60_000;

/** Makes the cluster unless it exists; false if initdb fails. A half-made one never has its name. */
export async function ensureCluster(
  initdb: string,
  password: string,
  launch: Launch,
): Promise<boolean> {
  const { home, account } = launch;
  const cluster = join(home, CLUSTER);
  for (const name of await readdir(home)) {
    if (!name.startsWith('new-')) continue;
    await rm(join(home, name), { recursive: true, force: true, maxRetries: 10 });
  }
  if (!existsSync(cluster)) {
    const draft = `new-${process.pid}`;
    const passwordFile = join(home, `${draft}-password`);
    await writeFile(passwordFile, password, { mode: 0o600, flag: 'wx' });
    if (account) await chown(passwordFile, account.uid, account.gid);
    const seen = join(homeAsSeenBy(account, home), draft);
    const args = [
      `--pgdata=${seen}`,
      `--pwfile=${seen}-password`,
      `--username=${DATABASE_USER}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
    ];
    const made = await ending(spawnAs(initdb, args, launch));
    await rm(passwordFile);
    if (!made) return false;
    await rename(join(home, draft), cluster);
  }
  // PostgreSQL insists on this, and a copied folder may have lost it.
  await chmod(cluster, 0o700);
  return true;
}

/** Shows in the server's command line. A copy of the folder has another, as it has another inode. */
export async function clusterName(home: string): Promise<string> {
  const { dev, ino } = await stat(home, { bigint: true });
  return `tweekscope-${dev}-${ino}-db`;
}

/** What postmaster.pid says of the server that last ran here. */
export async function readPidFile(
  home: string,
): Promise<{ pid: number; port: number; ready: boolean }> {
  const text = await readFile(join(home, CLUSTER, 'postmaster.pid'), 'utf8').catch(() => '');
  const lines = text.split('\n');
  return { pid: Number(lines[0]), port: Number(lines[3]), ready: lines.at(7)?.trim() === 'ready' };
}

/** Stops a server that a killed service left behind. Call it only while holding the data folder. */
export async function stopOrphan(home: string): Promise<void> {
  const { pid } = await readPidFile(home);
  const name = await clusterName(home);
  const isAlive = async (): Promise<boolean> => (await identityOf(pid))?.includes(name) ?? false;
  for (let waitedMs = 0; await isAlive(); waitedMs += 100) {
    if (waitedMs > STOP_WAIT_MS) {
      throw new TweekscopeError(
        'DATABASE_START',
        `PostgreSQL from an earlier run (process ${pid}) does not stop; end it and try again.`,
      );
    }
    try {
      if (waitedMs === 0) process.kill(pid, 'SIGINT');
    } catch {
      // It has just ended by itself.
    }
    await sleep(100);
  }
  // PostgreSQL would take a zombie, or a stranger with the same id, for a running server.
  await rm(join(home, CLUSTER, 'postmaster.pid'), { force: true });
}
