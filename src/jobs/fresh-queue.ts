import type { Analysis } from '../core/analysis.js';
import { backlogIds, loadWaiting, storeFirstSolutions } from '../store/backlog.js';
import type { Database } from '../store/database.js';
import { inSharedRoom } from '../store/shared-room.js';
import type { Broker } from './broker.js';
import { laneOf } from './lanes.js';
import { repeat } from './repeat.js';
import { solveFor, type Solver } from './solver.js';

export interface FreshJob {
  readonly analysisId: number;
  readonly analysis: Analysis;
  readonly atmosphericIds: readonly string[];
}

export interface FreshQueue {
  /** It cannot fail: what is not queued now is found in the backlog later. */
  add(atmosphericIds: readonly bigint[]): void;
  /** Rejects unless jobs can be queued. */
  check(): Promise<void>;
  close(): Promise<void>;
}

const JOB_RECORDS = 16;
const SWEEP_RECORDS = 4096;
const SWEEP_EVERY_MS = 3000;

export function runFreshJob(db: Database, solver: Solver, job: FreshJob): Promise<void> {
  return inSharedRoom(async (room) => {
    const waiting = await loadWaiting(db, room, job.atmosphericIds.map(BigInt));
    if (waiting.length === 0) return;
    const solved = await solveFor(Infinity, solver, job.analysis, waiting);
    await storeFirstSolutions(db, job.analysisId, solved);
  });
}

/**
 * Queues fresh Records for a service's default Analysis. The backlog table is the truth and jobs
 * only point at it, so a job may be lost, fail or run twice: what still waits is queued again.
 */
export async function openFreshQueue(
  db: Database,
  broker: Broker,
  target: Omit<FreshJob, 'atmosphericIds'>,
  onError: (error: unknown) => void,
): Promise<FreshQueue> {
  const queue = broker.queue(laneOf('fresh', target.analysis));

  async function add(ids: readonly bigint[]): Promise<void> {
    const jobs: { name: string; data: FreshJob }[] = [];
    for (let from = 0; from < ids.length; from += JOB_RECORDS) {
      const atmosphericIds = ids.slice(from, from + JOB_RECORDS).map(String);
      jobs.push({ name: 'analyse', data: { ...target, atmosphericIds } });
    }
    if (jobs.length > 0) await queue.addBulk(jobs);
  }

  async function queueBacklog(): Promise<void> {
    let ids = await backlogIds(db, 0n, SWEEP_RECORDS);
    for (; ids.length > 0; ids = await backlogIds(db, ids[ids.length - 1], SWEEP_RECORDS)) {
      await add(ids);
    }
  }

  try {
    // Jobs that were active at a crash stay locked for a while; their Records need not wait for that.
    await queue.drain();
    await queueBacklog();
  } catch (error) {
    await queue.close();
    throw error;
  }
  const sweeper = repeat(
    async () => (await queue.getJobCountByTypes('waiting', 'active')) > 0 || queueBacklog(),
    SWEEP_EVERY_MS,
    onError,
  );
  return {
    add: (ids) => void add(ids).catch(() => sweeper.wake()),
    check: async () => void (await queue.getJobCountByTypes('waiting')),
    close() {
      sweeper.stop();
      return queue.close();
    },
  };
}
