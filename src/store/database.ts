import { createHash } from 'node:crypto';
import { setFlagsFromString } from 'node:v8';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { codeOf, messageOf, TweekscopeError } from '../core/errors.js';
import { asDiskFull } from './disk.js';
import { type Prisma, PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';
import { checkVersion, settle } from './session.js';

export type Database = PrismaClient;

export const CONNECT_TIMEOUT_MS = 10_000;
/** Marks our connections in pg_stat_activity. */
export const APPLICATION_NAME = 'tweekscope';
/** Prisma's own limits of 2 and 5 s are too short for a busy small machine. */
const POOL_WAIT_MS = 30_000;
const TRANSACTION_MS = 120_000;

const pools = new WeakMap<Database, pg.Pool>();

export interface DatabaseOptions {
  /** PostgreSQL cancels any statement of this client that runs longer. */
  readonly statementTimeoutMs?: number;
}

export function connectionTo(
  url: string,
): Pick<pg.ClientConfig, 'connectionString' | 'connectionTimeoutMillis' | 'application_name'> {
  return {
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    application_name: APPLICATION_NAME,
  };
}

function unusable(error: unknown): TweekscopeError {
  if (error instanceof TweekscopeError) return error;
  return new TweekscopeError(
    'DATABASE_START',
    `Cannot use the database (${messageOf(error) || codeOf(error)}); check that it runs and that DATABASE_URL, if set, is right.`,
    { cause: error },
  );
}

/** Lends `use` one plain connection, for what Prisma cannot do. */
export async function withClient<T>(
  url: string,
  use: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const client = new pg.Client(connectionTo(url));
  // The query that was under way rejects with the same error.
  client.on('error', () => {});
  try {
    await client.connect();
    await settle(client);
    return await use(client);
  } catch (error) {
    throw unusable(asDiskFull(error));
  } finally {
    await client.end();
  }
}

/**
 * Optimising Prisma's WebAssembly takes tens of MB that the process never gives back. The setting holds
 * for all threads, so it is undone at once: unoptimised, the inverter's kernels run at half speed.
 */
async function loadUnoptimised(db: Database): Promise<void> {
  setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
  await db.$connect().finally(() => setFlagsFromString('--wasm-dynamic-tiering'));
}

/** Connects, and brings the tables up to date. */
export async function openDatabase(url: string, options: DatabaseOptions = {}): Promise<Database> {
  await withClient(url, (client) => checkVersion(client).then(() => migrate(client)));
  const { statementTimeoutMs } = options;
  const waitMs = POOL_WAIT_MS + (statementTimeoutMs ?? 0);
  const pool = new pg.Pool({
    // A pool has one limit for connecting and for awaiting a turn, so its clients get their own.
    connectionTimeoutMillis: waitMs,
    Client: class extends pg.Client {
      constructor() {
        super({ ...connectionTo(url), statement_timeout: statementTimeoutMs });
      }
    },
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it
    onConnect: (client) => settle(client, 'public'),
  });
  // A broken connection is dropped from the pool, and the query on it, if any, rejects.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  // Prisma disconnects by itself when its compiler panics, so the pool is not for it to end.
  const adapter = new PrismaPg(pool);
  // The pool gives up first, so that there is one kind of error for it.
  const transactionOptions = { maxWait: waitMs + CONNECT_TIMEOUT_MS, timeout: TRANSACTION_MS };
  const db = new PrismaClient({ adapter, transactionOptions });
  pools.set(db, pool);
  await loadUnoptimised(db);
  return db;
}

export async function closeDatabase(db: Database): Promise<void> {
  await db.$disconnect();
  await pools.get(db)!.end();
}

/** One statement in plain SQL, for bulk reads. */
export async function plainQuery<Row extends pg.QueryResultRow>(
  db: Database,
  text: string,
  values: unknown[] = [],
): Promise<Row[]> {
  return (await pools.get(db)!.query<Row>(text, values)).rows;
}

/** A transaction in plain SQL, for bulk writes: Prisma has no COPY, and takes bytes through base64. */
export async function inPlainTransaction<T>(
  db: Database,
  run: (client: pg.ClientBase) => Promise<T>,
): Promise<T> {
  const client = await pools.get(db)!.connect();
  try {
    await client.query('BEGIN');
    const result = await run(client);
    await client.query('COMMIT');
    client.release();
    return result;
  } catch (error) {
    // Closing rolls back, whatever state the connection is in.
    client.release(true);
    throw error;
  }
}

/** A value as it will come back from a JSON column. */
export function toJson(value: object): Prisma.InputJsonObject {
  return JSON.parse(JSON.stringify(value)) as Prisma.InputJsonObject;
}

/** Equal for equal JSON, in whatever order its keys stand. */
export function keyOf(value: object): string {
  const text = JSON.stringify(value, (_key, each: unknown) =>
    each && typeof each === 'object' && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)))
      : each,
  );
  return createHash('sha256').update(text).digest('hex');
}
