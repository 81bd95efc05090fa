import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, open, readFile, rm } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TweekscopeError } from '../../core/errors.js';
import { DATABASE_FOLDER, keptSecret, unusableFolder } from '../data-folder.js';
import { FOLDER_SETTING, isNearlyFull } from '../disk.js';
import { accountFor, ending, homeAsSeenBy, type Launch, spawnAs } from './account.js';
import {
  CLUSTER,
  clusterName,
  DATABASE_USER,
  ensureCluster,
  readPidFile,
  stopOrphan,
} from './cluster.js';
import { findPrograms, type Programs } from './programs.js';

const LOG_FILE = 'database.log';
const PASSWORD_FILE = 'database-password';
const START_ATTEMPTS = 4;

interface Postmaster {
  readonly port: number;
  /** Resolves when the server has ended, asked to or not. */
  readonly ended: Promise<unknown>;
  stop(): Promise<void>;
}

export interface EmbeddedDatabase extends Omit<Postmaster, 'port'> {
  readonly url: string;
  readonly logPath: string;
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A shell that stops the server if our end of its pipe closes unannounced, as on `kill -9`. */
function guard(pid: number, copy: string | null): () => Promise<unknown> {
  const script = 'read _ || { kill -INT "$0"; [ -z "$1" ] || rm -rf "$1"; }';
  const shell = spawn('/bin/sh', ['-c', script, String(pid), copy ?? ''], {
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const ended = ending(shell);
  shell.stdin.on('error', () => {});
  return () => {
    shell.stdin.end('\n');
    return ended;
  };
}

/** Null if the server ends before it is ready. */
async function startPostmaster(programs: Programs, launch: Launch): Promise<Postmaster | null> {
  const { account, home } = launch;
  const port = await freePort();
  const args = [
    ...['-D', join(homeAsSeenBy(account, home), CLUSTER)],
    `--cluster_name=${await clusterName(home)}`,
    '--listen_addresses=127.0.0.1',
    `--port=${port}`,
    '--unix_socket_directories=',
    '--log_checkpoints=off',
    `--${FOLDER_SETTING}=${resolve(home)}`,
  ];
  const child = spawnAs(programs.postgres, args, launch);
  const exited = ending(child);
  if (child.pid === undefined) return null;
  const ended = exited.then(guard(child.pid, programs.copy));
  const stop = async (): Promise<void> => {
    child.kill('SIGINT');
    await ended;
  };
  while (child.exitCode === null && child.signalCode === null) {
    const { pid, ready } = await readPidFile(home);
    if (pid === child.pid && ready) return { port, ended, stop };
    await sleep(25);
  }
  await ended;
  return null;
}

async function failure(logPath: string): Promise<TweekscopeError> {
  const log = await readFile(logPath, 'utf8');
  const cause = [...log.matchAll(/(?:FATAL|PANIC|error):? +(.*)/g)].at(-1)?.[1];
  if (await isNearlyFull(dirname(logPath))) {
    return new TweekscopeError(
      'DISK_FULL',
      `The embedded PostgreSQL did not start, as the disk of ${dirname(logPath)} is full; free some room and start again.`,
    );
  }
  return new TweekscopeError(
    'DATABASE_START',
    `The embedded PostgreSQL did not start${cause ? ` (${cause})` : ''}; see ${logPath}, or set DATABASE_URL to use another.`,
  );
}

function urlOf(port: number, password: string): string {
  const login = `${DATABASE_USER}:${encodeURIComponent(password)}`;
  return `postgresql://${login}@127.0.0.1:${port}/postgres?sslmode=disable`;
}

/** The address of the PostgreSQL that another process runs in a data folder, if that is ready. */
export async function runningDatabaseUrl(folder: string): Promise<string | null> {
  const { port, ready } = await readPidFile(join(folder, DATABASE_FOLDER));
  return ready ? urlOf(port, await keptSecret(folder, PASSWORD_FILE)) : null;
}

/** Runs PostgreSQL on loopback, behind a password, in a data folder that this process has claimed. */
export async function startEmbeddedDatabase(folder: string): Promise<EmbeddedDatabase> {
  const home = join(folder, DATABASE_FOLDER);
  const logPath = join(folder, LOG_FILE);
  const password = await keptSecret(folder, PASSWORD_FILE);
  const log = await open(logPath, 'a', 0o600);
  let programs: Programs | null = null;
  const removeCopy = async (): Promise<void> => {
    if (programs?.copy) await rm(programs.copy, { recursive: true, force: true });
  };
  try {
    await mkdir(home, { recursive: true, mode: 0o700 });
    const launch = { account: await accountFor(home), home, log: log.fd };
    await stopOrphan(home);
    programs = await findPrograms(launch);
    if (!programs || !(await ensureCluster(programs.initdb, password, launch))) {
      throw await failure(logPath);
    }
    // The port may be taken in the meantime, and a killed server's children take a moment to go.
    for (let attempt = 1; attempt <= START_ATTEMPTS; attempt++) {
      const server = await startPostmaster(programs, launch);
      if (server) {
        return {
          url: urlOf(server.port, password),
          logPath,
          ended: server.ended,
          stop: () => server.stop().then(removeCopy),
        };
      }
      await sleep(attempt * 300);
    }
    throw await failure(logPath);
  } catch (error) {
    await removeCopy();
    throw unusableFolder(folder, error);
  } finally {
    await log.close();
  }
}
