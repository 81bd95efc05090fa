import {
  DEFAULT_SCHEMA,
  PostgresConnection,
  type PostgresPoolConfig,
  PostgresQueueBackend,
  type createPostgresBackend,
  runMigrations,
} from 'bullmq';
import type { ClientBase } from 'pg';
import { connectionTo, withClient } from '../store/database.js';
import { settle } from '../store/session.js';

/** BullMQ's own checks the schema at first use, and if that fails it never tries again. */
class MigratedConnection extends PostgresConnection {
  override waitUntilReady(): Promise<void> {
    return Promise.resolve();
  }
}

export const backendFactory: typeof createPostgresBackend = (name, options) =>
  new PostgresQueueBackend(new MigratedConnection(options.connection), name, options);

/** Brings BullMQ's tables up to date, and returns the `connection` for `backendFactory`. */
export async function preparePostgres(url: string): Promise<PostgresPoolConfig> {
  await withClient(url, runMigrations);
  const onConnect = (client: ClientBase): Promise<void> => settle(client, DEFAULT_SCHEMA);
  return { ...connectionTo(url), max: 2, onConnect };
}
