import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { TweekscopeError } from '../../core/errors.js';
import type { BackupReader, Manifest } from '../../formats/backup-file.js';
import { APPLICATION_NAME } from '../../store/database.js';
import {
  appliedMigrations,
  applyMigrations,
  changingSchema,
  knownMigrations,
} from '../../store/migrate.js';
import { copyTarget, listEnums, listForeignKeys, listTables, quoted } from './catalog.js';

/** A service that has merely started has noted its default Analysis. */
const FILLED_AT_START = ['analyses'];

export async function checkRestorable({ migrations, release }: Manifest): Promise<void> {
  const known = await knownMigrations();
  if (migrations.every((name) => known.includes(name))) return;
  throw new TweekscopeError(
    'NEWER_FORMAT',
    `This backup comes from a newer release (${release}); update tweekscope.`,
  );
}

async function refuseIfServed(client: pg.ClientBase): Promise<void> {
  const { rowCount } = await client.query(
    `SELECT FROM pg_stat_activity
     WHERE datname = current_database() AND application_name = $1 AND pid <> pg_backend_pid()`,
    [APPLICATION_NAME],
  );
  if (rowCount === 0) return;
  const message = 'Another tweekscope is using this database; stop it, then restore.';
  throw new TweekscopeError('DATABASE_IN_USE', message);
}

/** An empty archive may have newer tables than the backup, so they go. */
async function clearEmptyArchive(client: pg.ClientBase): Promise<void> {
  const applied = await appliedMigrations(client);
  const names = (await listTables(client, applied)).map(({ name }) => name);
  for (const name of names.filter((each) => !FILLED_AT_START.includes(each))) {
    if ((await client.query(`SELECT FROM ${quoted(name)} LIMIT 1`)).rowCount === 0) continue;
    throw new TweekscopeError(
      'NOT_EMPTY',
      'This archive holds data already; restore into a new folder with --data, or into an empty database.',
    );
  }
  await refuseIfServed(client);
  if (names.length > 0) await client.query(`DROP TABLE ${names.map(quoted).join(', ')}`);
  for (const name of await listEnums(client, applied)) {
    await client.query(`DROP TYPE ${quoted(name)}`);
  }
  await client.query('DELETE FROM _prisma_migrations');
}

async function loadTables(
  client: pg.ClientBase,
  { tables, sequences }: Manifest,
  reader: BackupReader,
  signal: AbortSignal,
): Promise<void> {
  // Without the keys tables load in any order, and checking them once is far quicker than by row.
  const keys = await listForeignKeys(client, tables);
  for (const { table, name } of keys) {
    await client.query(`ALTER TABLE ${table} DROP CONSTRAINT ${quoted(name)}`);
  }
  for (const table of tables) {
    // A migration may have put rows there that the backup has too.
    await client.query(`TRUNCATE ${quoted(table.name)}`);
    const copy = client.query(copyStreams.from(`COPY ${copyTarget(table)} FROM STDIN BINARY`));
    await pipeline(reader.table(), copy, { signal });
    await client.query(`ANALYZE ${quoted(table.name)}`);
  }
  await reader.finish();
  for (const { table, name, definition } of keys) {
    await client.query(`ALTER TABLE ${table} ADD CONSTRAINT ${quoted(name)} ${definition}`);
  }
  for (const { name, value, called } of sequences) {
    await client.query('SELECT setval($1, $2, $3)', [quoted(name), value, called]);
  }
}

/**
 * Fills an empty archive from a backup, all or nothing. The tables are built as they were when it
 * was made, and the migrations that came since then run on its rows.
 */
export function loadArchive(
  client: pg.ClientBase,
  reader: BackupReader,
  signal: AbortSignal,
): Promise<void> {
  return changingSchema(client, async () => {
    await client.query('SET LOCAL statement_timeout = 0; SET LOCAL synchronous_commit = on');
    const manifest = await reader.manifest();
    await checkRestorable(manifest);
    await clearEmptyArchive(client);
    await applyMigrations(client, manifest.migrations);
    await loadTables(client, manifest, reader, signal);
    await applyMigrations(client, await knownMigrations());
    signal.throwIfAborted();
  });
}
