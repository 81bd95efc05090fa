import { execFile } from 'node:child_process';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';

/**
 * A live process's start time and command line; null if it has ended. A process id alone proves
 * nothing, since ids are used again, above all after a reboot or in a container.
 */
export async function identityOf(pid: number): Promise<string | null> {
  try {
    if (process.platform !== 'linux') {
      const args = ['-ww', '-o', 'lstart=', '-o', 'args=', '-p', String(pid)];
      const env = { PATH: process.env.PATH, TZ: 'UTC' };
      return (await promisify(execFile)('ps', args, { env })).stdout.trim();
    }
    const stat = await readFile(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    if (fields[0] === 'Z') return null;
    const command = await readFile(`/proc/${pid}/cmdline`, 'utf8');
    return `${fields[19]} ${command.replaceAll('\0', ' ')}`;
  } catch {
    return null;
  }
}

interface Note<Content> {
  readonly pid: number;
  readonly identity: string | null;
  readonly content: Content;
}

/** Leaves a note that counts only while this process lives. Returns what takes it away. */
export async function leaveNote(folder: string, content: unknown): Promise<() => Promise<void>> {
  const { pid } = process;
  const note: Note<unknown> = { pid, identity: await identityOf(pid), content };
  const path = join(folder, `${pid}.json`);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFile(`${path}.part`, JSON.stringify(note), { mode: 0o600 }).catch(async (error) => {
    await rm(`${path}.part`, { force: true });
    throw error;
  });
  await rename(`${path}.part`, path);
  return () => rm(path, { force: true });
}

/** The notes of other processes that are still alive. Those of dead ones are cleared away. */
export async function liveNotes<Content>(folder: string): Promise<Note<Content>[]> {
  const notes: Note<Content>[] = [];
  for (const name of await readdir(folder).catch(() => [])) {
    if (!/^\d+\.json$/.test(name) || name === `${process.pid}.json`) continue;
    const note = await readFile(join(folder, name), 'utf8')
      .then((text) => JSON.parse(text) as Note<Content>)
      .catch(() => null);
    if (note?.identity && note.identity === (await identityOf(note.pid))) notes.push(note);
    else await rm(join(folder, name), { force: true });
  }
  return notes;
}
