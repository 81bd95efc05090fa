import { setTimeout as sleep } from 'node:timers/promises';
import {
  type ConnectionOptions,
  type IQueueBackend,
  type Job,
  type JobProgress,
  Queue,
  type RedisQueueBackend,
  Worker,
} from 'bullmq';
import { Redis } from 'ioredis';
import { codeOf, messageOf, TweekscopeError } from '../core/errors.js';
import { CONNECT_TIMEOUT_MS, type Database, keyOf } from '../store/database.js';
import { backendFactory, preparePostgres } from './postgres-backend.js';

export interface BrokerSettings {
  readonly db: Database;
  readonly databaseUrl: string;
  /** Without it, the queues are in PostgreSQL. */
  readonly redisUrl?: string;
  /** A job whose worker has been silent for so long goes to another. */
  readonly jobLockMs: number;
  readonly onError: (error: unknown) => void;
}

export type JobQueue = Pick<Queue, 'addBulk' | 'drain' | 'getJobCountByTypes' | 'close'>;
export type JobWorker = Pick<Worker, 'isRunning' | 'close'>;

/** BullMQ on either backend. Jobs only point at rows, so none is kept once it has ended. */
export interface Broker {
  queue(name: string): JobQueue;
  worker<Data>(name: string, concurrency: number, work: (data: Data) => Promise<void>): JobWorker;
  close(): void;
}

const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
const REPEAT_ERROR_MS = 60_000;
const RECONNECT_MS = 500;
const RETRY_MS = 1000;

/** BullMQ pauses only after a refused connection. After any other error it asks again at once. */
class PausingWorker<
  Data,
  Backend extends IQueueBackend = RedisQueueBackend,
  Connection = ConnectionOptions,
> extends Worker<Data, void, string, Backend, JobProgress, Connection> {
  protected override async moveToActive(token: string, name?: string): Promise<Job<Data, void>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await sleep(RETRY_MS, null, { ref: false });
      throw error;
    }
  }
}

async function connectRedis(url: string, onError: (error: unknown) => void): Promise<Redis> {
  const redis = new Redis(url, {
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT_MS,
    // What cannot be queued now is queued again from PostgreSQL, so nothing waits in memory.
    enableOfflineQueue: false,
    retryStrategy: () => RECONNECT_MS,
  });
  let first: unknown;
  const note = (error: unknown): void => void (first ??= error);
  try {
    await redis.on('error', note).connect();
  } catch (error) {
    redis.disconnect();
    const cause = first ?? error;
    throw new TweekscopeError(
      'REDIS_START',
      `Cannot use Redis (${messageOf(cause) || codeOf(cause)}); check that it runs and that REDIS_URL is right, or unset that.`,
      { cause },
    );
  }
  return redis.off('error', note).on('error', onError);
}

/** Archives that share a Redis must not take each other's jobs. */
async function prefixOf(db: Database): Promise<string> {
  const identity = await db.$queryRaw<object[]>`
    SELECT system_identifier::text, current_database()::text FROM pg_control_system()`;
  return `tweekscope-${keyOf(identity).slice(0, 12)}`;
}

export async function openBroker(settings: BrokerSettings): Promise<Broker> {
  const { redisUrl, jobLockMs } = settings;
  let closed = false;
  const reportedMs = new Map<string, number>();
  // An outage raises the same error on every connection, twice a second.
  function report(error: unknown): void {
    const key = codeOf(error) ?? messageOf(error);
    if (closed || Date.now() - (reportedMs.get(key) ?? 0) < REPEAT_ERROR_MS) return;
    if (reportedMs.size > 100) reportedMs.clear();
    reportedMs.set(key, Date.now());
    settings.onError(error);
  }

  const prefix = redisUrl ? await prefixOf(settings.db) : undefined;
  const redis = redisUrl ? await connectRedis(redisUrl, report) : null;
  const patient = redis
    ?.duplicate({ enableOfflineQueue: true, maxRetriesPerRequest: null })
    .on('error', report);
  const postgres = redis ? {} : await preparePostgres(settings.databaseUrl);

  return {
    queue(name) {
      const queue = redis
        ? new Queue(name, { connection: redis, prefix, defaultJobOptions })
        : new Queue(name, { connection: postgres, defaultJobOptions }, backendFactory);
      queue.on('error', report);
      return queue;
    },
    worker<Data>(name: string, concurrency: number, work: (data: Data) => Promise<void>) {
      const run = (job: Job<Data, void>): Promise<void> => work(job.data);
      const timing = {
        concurrency,
        lockDuration: jobLockMs,
        stalledInterval: jobLockMs / 2,
        runRetryDelay: RETRY_MS,
      };
      const worker = patient
        ? new PausingWorker(name, run, { ...timing, connection: patient, prefix })
        : new PausingWorker(name, run, { ...timing, connection: postgres }, backendFactory);
      worker.on('error', report);
      worker.on('failed', (_job, error) => report(error));
      return worker;
    },
    close() {
      closed = true;
      redis?.disconnect();
      patient?.disconnect();
    },
  };
}
