import { createHash } from 'node:crypto';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { codeOf, messageOf, TweekscopeError } from '../core/errors.js';
import { type Prisma, PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';

export type Database = PrismaClient;

export const CONNECT_TIMEOUT_MS = 10_000;
/** Prisma's own limits of 2 and 5 s are too short for a busy small machine. */
const TRANSACTION_OPTIONS = { maxWait: 30_000, timeout: 120_000 };

async function prepare(url: string): Promise<void> {
  const client = new pg.Client({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
  });
  // The query that was under way rejects with the same error.
  client.on('error', () => {});
  try {
    await client.connect();
    await migrate(client);
  } finally {
    await client.end();
  }
}

/** Connects, and brings the tables up to date. */
export async function openDatabase(url: string): Promise<Database> {
  await prepare(url).catch((error: unknown) => {
    if (error instanceof TweekscopeError) throw error;
    throw new TweekscopeError(
      'DATABASE_START',
      `Cannot use the database (${messageOf(error) || codeOf(error)}); check that it runs and that DATABASE_URL, if set, is right.`,
      { cause: error },
    );
  });
  const adapter = new PrismaPg({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
  });
  return new PrismaClient({ adapter, transactionOptions: TRANSACTION_OPTIONS });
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
