import { createHash } from 'node:crypto';
import { type FileHandle, open } from 'node:fs/promises';
import { z } from 'zod';
import { TweekscopeError } from '../core/errors.js';
import { unreadable } from './file-errors.js';
import { framed } from './record-codec.js';

/*
 * A backup: "TWKA", a version byte, a frame with the manifest as JSON, each table of the manifest,
 * and the SHA-256 of all that. A table is PostgreSQL's binary COPY of it, cut into frames and
 * closed by an empty one. A frame is a little-endian uint32 length and that many bytes.
 */
const MAGIC = 'TWKA';
const VERSION = 1;
const DIGEST_BYTES = 32;
const MAX_FRAME_BYTES = 1 << 20;

const manifestSchema = z.object({
  /** The release that wrote it, and when. */
  release: z.string(),
  created: z.string(),
  /** The migrations that give the tables their shape. */
  migrations: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string(), called: z.boolean() })),
});

export type Manifest = z.infer<typeof manifestSchema>;
export type Table = Manifest['tables'][number];
export type Chunks = AsyncIterable<Uint8Array>;

/** Gathers small chunks and splits large ones, so that frames are few and bounded. */
async function* evenly(chunks: Chunks): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    size += chunk.length;
    if (size < MAX_FRAME_BYTES) continue;
    let rest = Buffer.concat(held);
    for (; rest.length >= MAX_FRAME_BYTES; rest = rest.subarray(MAX_FRAME_BYTES)) {
      yield rest.subarray(0, MAX_FRAME_BYTES);
    }
    [held, size] = [[rest], rest.length];
  }
  if (size > 0) yield Buffer.concat(held);
}

export async function* encodeBackup(
  manifest: Manifest,
  rowsOf: (table: Table) => Chunks,
): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  function hashed(...parts: Uint8Array[]): Uint8Array {
    const bytes = Buffer.concat(parts);
    hash.update(bytes);
    return bytes;
  }
  const head = framed(Buffer.from(JSON.stringify(manifest)));
  yield hashed(Buffer.from(MAGIC), Buffer.of(VERSION), ...head);
  for (const table of manifest.tables) {
    for await (const chunk of evenly(rowsOf(table))) yield hashed(...framed(chunk));
    yield hashed(...framed(new Uint8Array()));
  }
  yield hash.digest();
}

/** Reads a backup from front to back: `manifest`, `table` for each that it lists, then `finish`. */
export class BackupReader {
  readonly #hash = createHash('sha256');

  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
  ) {}

  static async using<T>(path: string, use: (reader: BackupReader) => Promise<T>): Promise<T> {
    const file = await open(path).catch((error: unknown) => {
      throw unreadable(path, error);
    });
    try {
      return await use(new BackupReader(path, file));
    } finally {
      await file.close();
    }
  }

  async manifest(): Promise<Manifest> {
    if ((await this.#upTo(MAGIC.length)).toString('latin1') !== MAGIC) {
      const message = `${this.path} is not a backup; name a file that "tweekscope backup" wrote.`;
      throw new TweekscopeError('DAMAGED_DATA', message);
    }
    const [version] = await this.#take(1);
    if (version !== VERSION) {
      throw new TweekscopeError(
        'NEWER_FORMAT',
        `${this.path} is in format ${version} but this release reads ${VERSION}; update tweekscope.`,
      );
    }
    const text = (await this.#frame()).toString();
    try {
      return manifestSchema.parse(JSON.parse(text));
    } catch {
      throw this.#damaged('its list of tables cannot be read');
    }
  }

  async *table(): AsyncGenerator<Uint8Array> {
    for (let frame = await this.#frame(); frame.length > 0; frame = await this.#frame()) {
      yield frame;
    }
  }

  async finish(): Promise<void> {
    const digest = this.#hash.copy().digest();
    if (!digest.equals(await this.#take(DIGEST_BYTES)))
      throw this.#damaged('its checksum is wrong');
    if ((await this.#upTo(1)).length > 0) throw this.#damaged('it goes on past its end');
  }

  async #frame(): Promise<Buffer> {
    const length = (await this.#take(4)).readUInt32LE();
    if (length > MAX_FRAME_BYTES) throw this.#damaged('a frame is too long');
    return this.#take(length);
  }

  async #take(length: number): Promise<Buffer> {
    const bytes = await this.#upTo(length);
    if (bytes.length < length) throw this.#damaged('it is cut short');
    return bytes;
  }

  async #upTo(length: number): Promise<Buffer> {
    const buffer = Buffer.alloc(length);
    let filled = 0;
    while (filled < length) {
      const { bytesRead } = await this.file
        .read(buffer, filled, length - filled)
        .catch((error: unknown) => {
          throw unreadable(this.path, error);
        });
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    this.#hash.update(buffer.subarray(0, filled));
    return buffer.subarray(0, filled);
  }

  #damaged(cause: string): TweekscopeError {
    const message = `${this.path} is damaged (${cause}); restore from another copy.`;
    return new TweekscopeError('DAMAGED_DATA', message);
  }
}

/** Reads the whole file, and returns its manifest if all of it is sound. */
export function verifyBackup(path: string, signal: AbortSignal): Promise<Manifest> {
  return BackupReader.using(path, async (reader) => {
    const manifest = await reader.manifest();
    for (let left = manifest.tables.length; left > 0; left--) {
      const frames = reader.table();
      while (!(await frames.next()).done) signal.throwIfAborted();
    }
    await reader.finish();
    return manifest;
  });
}
