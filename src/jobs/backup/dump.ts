import { PassThrough } from 'node:stream';
import type pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { TweekscopeError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import { type Chunks, encodeBackup, type Manifest } from '../../formats/backup-file.js';
import { appliedMigrations } from '../../store/migrate.js';
import { copyTarget, listSequences, listTables, quoted } from './catalog.js';

async function describe(client: pg.ClientBase): Promise<Manifest> {
  const ledger = await client.query("SELECT WHERE to_regclass('_prisma_migrations') IS NOT NULL");
  if (ledger.rowCount === 0) {
    const message = 'This database holds no archive; check DATABASE_URL or --data.';
    throw new TweekscopeError('NO_ARCHIVE', message);
  }
  const migrations = await appliedMigrations(client);
  const tables = await listTables(client, migrations);
  // Writers go on, but a migration has to wait.
  for (const { name } of tables) await client.query(`LOCK ${quoted(name)} IN ACCESS SHARE MODE`);
  const sequences = [];
  // Sequences stand outside the snapshot, so they can only be ahead of its rows.
  for (const name of await listSequences(client, tables)) {
    const { rows } = await client.query<{ value: string; called: boolean }>(
      `SELECT last_value::text AS value, is_called AS called FROM ${quoted(name)}`,
    );
    sequences.push({ name, ...rows[0] });
  }
  return { release: VERSION, created: new Date().toISOString(), migrations, tables, sequences };
}

/**
 * The archive at one instant, as the bytes of a backup. It takes up the connection for good. Jobs
 * are left out, since the backlog is the truth and a start queues it again.
 */
export async function dumpArchive(client: pg.ClientBase): Promise<Chunks> {
  await client.query(`
    BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY;
    SET LOCAL search_path = public;
    SET LOCAL statement_timeout = 0;
    SET LOCAL idle_in_transaction_session_timeout = 0`);
  return encodeBackup(await describe(client), (table) => {
    const rows = client.query(copyStreams.to(`COPY ${copyTarget(table)} TO STDOUT BINARY`));
    // A reader that gives up must not destroy the driver's own stream.
    const copy = new PassThrough();
    return rows.on('error', (error) => copy.destroy(error)).pipe(copy);
  });
}
