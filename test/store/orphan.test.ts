import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { CLUSTER, clusterName, stopOrphan } from '../../src/store/embedded/cluster.js';
import { identityOf } from '../../src/store/processes.js';
import { Sandbox } from '../support/service.js';

const box = new Sandbox();
afterAll(() => box.close());

test.for([
  { whose: "this folder's server", ours: true },
  { whose: 'a stranger with the same process id', ours: false },
])('a stale postmaster.pid that names $whose', async ({ ours }) => {
  const pidFile = box.path(`${CLUSTER}/postmaster.pid`);
  const name = ours ? await clusterName(box.home) : 'stranger';
  const child = spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)', name]);
  try {
    await once(child, 'spawn');
    mkdirSync(box.path(CLUSTER), { recursive: true });
    writeFileSync(pidFile, `${child.pid}\n`);
    await stopOrphan(box.home);
    expect((await identityOf(child.pid!)) === null).toBe(ours);
    expect(existsSync(pidFile)).toBe(false);
  } finally {
    child.kill();
  }
});
