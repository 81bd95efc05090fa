import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { accountFor } from '../../src/store/embedded/account.js';
import { sql } from './service.js';

const VERSIONS = '/usr/lib/postgresql';

export function debianPrograms(): string | undefined {
  return (existsSync(VERSIONS) ? readdirSync(VERSIONS) : [])
    .map((version) => join(VERSIONS, version, 'bin'))
    .find((bin) => existsSync(join(bin, 'initdb')));
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A cluster of its own, in which an ordinary role owns the databases, as at an institute. */
export async function startDebianPostgres(bin: string) {
  const home = mkdtempSync('/tmp/tweekscope-debian-');
  const account = await accountFor(home);
  const options = { ...account, cwd: home, stdio: 'ignore', env: { LC_ALL: 'C' } } as const;
  writeFileSync(join(home, 'password'), 'secret');
  if (account) chownSync(join(home, 'password'), account.uid, account.gid);
  const init = '-D data -U admin --pwfile password -A scram-sha-256 -E UTF8 --no-sync';
  execFileSync(join(bin, 'initdb'), init.split(' '), options);
  const port = await freePort();
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', ''];
  const server = spawn(join(bin, 'postgres'), args, options);
  const ended = once(server, 'exit');
  const urlOf = (user: string, name: string) =>
    `postgresql://${user}:secret@127.0.0.1:${port}/${name}`;
  const admin = (text: string) => sql(urlOf('admin', 'postgres'), text);
  await expect.poll(() => admin("CREATE ROLE institute LOGIN PASSWORD 'secret'")).toEqual([]);
  return {
    async createDatabase(name: string): Promise<string> {
      await admin(`CREATE DATABASE ${name} OWNER institute`);
      return urlOf('institute', name);
    },
    async stop(): Promise<void> {
      server.kill('SIGINT');
      await ended;
      rmSync(home, { recursive: true, force: true });
    },
  };
}
