import { createPostgresBackend, type Job, Queue, Worker } from 'bullmq';
import type { Solution } from '../core/solution.js';
import type { Station } from '../core/station.js';
import { backlogIds, loadWaiting, storeFirstSolutions } from '../store/backlog.js';
import { connectionTo, type Database } from '../store/database.js';
import { toCoreStation } from '../store/stations.js';

/** Runs the service's default Analysis on an encoded Record. It rejects only when shutting down. */
export type Solve = (bytes: Uint8Array, station: Station) => Promise<Solution>;

export interface QueueSettings {
  readonly db: Database;
  readonly databaseUrl: string;
  readonly analysisId: number;
  readonly solve: Solve;
  readonly workers: number;
  readonly onError: (error: unknown) => void;
}

export interface AnalysisQueue {
  add(atmosphericIds: readonly bigint[]): Promise<void>;
  /** Rejects unless jobs can be queued and are being taken. */
  check(): Promise<void>;
  close(): Promise<void>;
}

/** A job names no Analysis, so one left by an older release runs under today's plugins. */
interface Chunk {
  readonly atmosphericIds: readonly string[];
}

const QUEUE = 'fresh-records';
const CHUNK_RECORDS = 16;
const SWEEP_RECORDS = 4096;
const SWEEP_EVERY_MS = 10_000;

async function analyseChunk(settings: QueueSettings, { atmosphericIds }: Chunk): Promise<void> {
  const { db, analysisId, solve } = settings;
  const solved = [];
  for (const waiting of await loadWaiting(db, atmosphericIds.map(BigInt))) {
    solved.push([waiting, await solve(waiting.bytes, toCoreStation(waiting.epoch))] as const);
  }
  await storeFirstSolutions(db, analysisId, solved);
}

/**
 * Analyses fresh Records through BullMQ. The backlog table is the truth and jobs only point at it,
 * so a job may be lost, fail or run twice: what still waits is queued again.
 */
export async function startAnalysisQueue(settings: QueueSettings): Promise<AnalysisQueue> {
  const { db, workers, onError } = settings;
  const connection = {
    ...connectionTo(settings.databaseUrl),
    migrate: true,
    max: 4,
  };
  const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
  const queue = new Queue(QUEUE, { connection, defaultJobOptions }, createPostgresBackend);
  const worker = new Worker(
    QUEUE,
    (job: Job<Chunk, void>) => analyseChunk(settings, job.data),
    { connection, concurrency: workers, autorun: false },
    createPostgresBackend,
  );
  let closing = false;
  const report = (error: unknown): void => {
    if (!closing) onError(error);
  };
  queue.on('error', report);
  worker.on('error', report).on('failed', (_job, error) => report(error));

  async function add(ids: readonly bigint[]): Promise<void> {
    const jobs: { name: string; data: Chunk }[] = [];
    for (let from = 0; from < ids.length; from += CHUNK_RECORDS) {
      const atmosphericIds = ids.slice(from, from + CHUNK_RECORDS).map(String);
      jobs.push({ name: 'analyse', data: { atmosphericIds } });
    }
    if (jobs.length > 0) await queue.addBulk(jobs);
  }

  async function queueBacklog(): Promise<void> {
    let ids = await backlogIds(db, 0n, SWEEP_RECORDS);
    for (; ids.length > 0; ids = await backlogIds(db, ids[ids.length - 1], SWEEP_RECORDS)) {
      await add(ids);
    }
  }

  async function sweepIfIdle(): Promise<void> {
    if ((await queue.getJobCountByTypes('waiting', 'active')) === 0) await queueBacklog();
  }

  const sweeper = setInterval(() => void sweepIfIdle().catch(report), SWEEP_EVERY_MS);
  async function close(): Promise<void> {
    closing = true;
    clearInterval(sweeper);
    // Jobs under way are abandoned, not awaited: their Records stay in the backlog.
    await Promise.all([worker.close(true), queue.close()]);
  }

  try {
    await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);
    // Jobs that were active at a crash stay locked for a while; their Records need not wait for that.
    await queue.drain();
    await queueBacklog();
  } catch (error) {
    await close();
    throw error;
  }
  worker.run().catch(report);

  return {
    add,
    close,
    async check() {
      if (!worker.isRunning()) throw new Error('the analysis worker has stopped');
      await queue.getWaitingCount();
    },
  };
}
