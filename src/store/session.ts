import type { ClientBase } from 'pg';
import { TweekscopeError } from '../core/errors.js';

/** It brought range_agg, and statistics on expressions. */
const LEAST_VERSION = 14;

/** What the code counts on, and an outside server's owner may have set otherwise. */
const SETTINGS = [
  // A statement that follows a lock must see what the lock's last holder wrote.
  "default_transaction_isolation = 'read committed'",
  // With less, doubles are sent rounded.
  'extra_float_digits = 3',
  // A transaction waits while a clusterer runs or a file arrives.
  'idle_in_transaction_session_timeout = 0',
];

/** Prepares a new connection. Start-up options would not do: those of DATABASE_URL replace them. */
export async function settle(client: ClientBase, schema?: string): Promise<void> {
  const settings = schema ? [...SETTINGS, `search_path = ${schema}`] : SETTINGS;
  await client.query(settings.map((setting) => `SET ${setting}`).join('; '));
}

export async function checkVersion(client: ClientBase): Promise<void> {
  const { rows } = await client.query<{ major: number }>(
    "SELECT current_setting('server_version_num')::int / 10000 AS major",
  );
  if (rows[0].major >= LEAST_VERSION) return;
  throw new TweekscopeError(
    'DATABASE_START',
    `The database is PostgreSQL ${rows[0].major}; use ${LEAST_VERSION} or later, or unset DATABASE_URL.`,
  );
}
