import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { TweekscopeError } from '../core/errors.js';
import { unreadable } from '../formats/file-errors.js';

async function recordingsIn(folder: string): Promise<string[]> {
  const names = await readdir(folder, { recursive: true }).catch((error: unknown) => {
    throw unreadable(folder, error);
  });
  // Hidden files include the `._night.wav` that macOS leaves beside `night.wav`.
  const found = names.filter((name) => /\.wave?$/i.test(name) && !/(^|[/\\])\./.test(name)).sort();
  if (found.length > 0) return found.map((name) => join(folder, name));
  throw new TweekscopeError('NO_RECORDINGS', `${folder} holds no .wav files; name the recordings.`);
}

/** Opens folders into their recordings. A bad folder goes to `onError`, and the rest go on. */
export async function listInputs(
  paths: readonly string[],
  onError: (error: unknown) => void,
): Promise<string[]> {
  const files: string[][] = [];
  for (const path of paths) {
    // What cannot be looked at is left for the acquisition plugin, which knows what to say.
    const isFolder = (await stat(path).catch(() => null))?.isDirectory();
    try {
      files.push(isFolder ? await recordingsIn(path) : [path]);
    } catch (error) {
      onError(error);
    }
  }
  return files.flat();
}
