import type { ClientBase } from 'pg';
import { nowUs } from '../../core/time.js';
import { type Database, inPlainTransaction, plainQuery } from '../database.js';
import { insertSolutions, type Solved, storable } from '../solutions.js';

/** A small analysis is still cut into this many, so that every worker gets a share. */
const MIN_CHUNKS = 64;
const CHUNK_RECORDS = { min: 4, max: 512 };
/** A chunk that ends its worker this often, with nothing stored, would do so for ever. */
const MAX_ATTEMPTS = 10;
const ALL_TIME_US = Number.MAX_SAFE_INTEGER;
const HOPELESS_SHARE = 0.95;
/** After this long, ten Records are enough to judge by: a plugin that hangs yields no more. */
const LONG_RUN_US = 300e6;

export interface TakenChunk {
  readonly id: string;
  readonly analysisId: number;
  readonly atmosphericIds: readonly string[];
}

/** Of the Records run since it was last planned. */
interface Tally {
  readonly total: number;
  readonly done: number;
  readonly failed: number;
  readonly startedUs: number;
}

/** Whether so many Records have failed that going on is a waste. */
export function isHopeless({ total, done, failed, startedUs }: Tally, atUs: number): boolean {
  const sample = atUs - startedUs > LONG_RUN_US ? 10 : Math.min(2000, Math.max(50, total / 10));
  return done > 0 && done >= Math.min(total, sample) && failed >= HOPELESS_SHARE * done;
}

async function end(tx: ClientBase, id: number, reason: string | null): Promise<void> {
  await tx.query('DELETE FROM public.chunks WHERE analysis_id = $1', [id]);
  // Atmospherics that an upload replaced meanwhile have left the total.
  await tx.query(
    `UPDATE public.analyses
     SET state = $2, reason = $3, finished_us = $4,
         total = CASE WHEN $3::text IS NULL THEN done ELSE total END
     WHERE id = $1`,
    [id, reason === null ? 'DONE' : 'FAILED', reason && storable(reason), nowUs()],
  );
}

async function failForFailures(
  tx: ClientBase,
  id: number,
  failed: number,
  done: number,
): Promise<void> {
  const { rows } = await tx.query<{ failure: string }>(
    `SELECT failure FROM public.solutions WHERE analysis_id = $1 AND failure IS NOT NULL
     GROUP BY 1 ORDER BY count(*) DESC LIMIT 1`,
    [id],
  );
  await end(tx, id, `${failed} of ${done} records failed. ${rows.at(0)?.failure ?? ''}`);
}

async function endIfComplete(tx: ClientBase, id: number): Promise<void> {
  const { rows } = await tx.query<{ done: number; failed: number }>(
    `SELECT done, failed FROM public.analyses a
     WHERE id = $1 AND NOT EXISTS (SELECT FROM public.chunks WHERE analysis_id = a.id)`,
    [id],
  );
  for (const { done, failed } of rows) {
    if (done > 0 && failed >= HOPELESS_SHARE * done) await failForFailures(tx, id, failed, done);
    else await end(tx, id, null);
  }
}

/** Cuts what a waiting analysis has left to do into chunks. False if none waits. */
export function planNext(db: Database): Promise<boolean> {
  return inPlainTransaction(db, async (tx) => {
    const { rows } = await tx.query<{ id: number }>(
      `SELECT id FROM public.analyses
       WHERE state = 'QUEUED' AND NOT planned AND NOT awaits_recordings
       ORDER BY id LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED`,
    );
    if (rows.length === 0) return false;
    const [{ id }] = rows;
    // Chunks are shuffled, so that one bad hour is not taken for a bad plugin.
    await tx.query(
      `WITH todo AS (
         SELECT t.id, row_number() OVER (ORDER BY t.time_us) - 1 AS place, count(*) OVER () AS count
         FROM public.analyses a JOIN public.atmospherics t USING (station_id)
         WHERE a.id = $1
           AND t.time_us >= coalesce(a.from_us, -9e18::bigint) AND t.time_us < coalesce(a.to_us, 9e18::bigint)
           AND CASE WHEN a.recut
             THEN EXISTS (SELECT FROM public.recuts WHERE atmospheric_id = t.id AND analysis_id = $1)
             ELSE t.id <= a.last_atmospheric_id AND NOT t.hidden END
           AND NOT EXISTS (SELECT FROM public.solutions WHERE atmospheric_id = t.id AND analysis_id = $1)
       ), cut AS (
         INSERT INTO public.chunks (analysis_id, atmospheric_ids)
         SELECT $1, array_agg(id)
         FROM (SELECT id, place / least($4, greatest($3, count / $2)) AS n FROM todo) AS numbered
         GROUP BY n ORDER BY hashint8(n)
         RETURNING cardinality(atmospheric_ids) AS size
       )
       UPDATE public.analyses
       SET planned = true, started_us = NULL, done_before = done, failed_before = failed,
           total = done + (SELECT coalesce(sum(size), 0) FROM cut)
       WHERE id = $1`,
      [id, MIN_CHUNKS, CHUNK_RECORDS.min, CHUNK_RECORDS.max],
    );
    // The mark waits for the analysis to end, in whatever way.
    await tx.query(
      `INSERT INTO public.cell_marks (station_id, analysis_id, from_us, to_us)
       SELECT station_id, id, coalesce(from_us, $2), coalesce(to_us, $3) FROM public.analyses WHERE id = $1`,
      [id, -ALL_TIME_US, ALL_TIME_US],
    );
    await endIfComplete(tx, id);
    return true;
  });
}

export async function nextChunkIds(
  db: Database,
  analysisId: number,
  take: number,
): Promise<string[]> {
  const text = 'SELECT id FROM public.chunks WHERE analysis_id = $1 ORDER BY id LIMIT $2';
  return (await plainQuery<{ id: string }>(db, text, [analysisId, take])).map(({ id }) => id);
}

/** Every change to a chunk locks its analysis first. False if the chunk is gone. */
async function lockFor(tx: ClientBase, chunkId: string): Promise<boolean> {
  await tx.query(
    `SELECT FROM public.analyses WHERE id = (SELECT analysis_id FROM public.chunks WHERE id = $1)
     FOR NO KEY UPDATE`,
    [chunkId],
  );
  return (await tx.query('SELECT FROM public.chunks WHERE id = $1', [chunkId])).rowCount === 1;
}

/** Null if the chunk is done, or its analysis has ended. */
export function takeChunk(db: Database, id: string): Promise<TakenChunk | null> {
  return inPlainTransaction(db, async (tx) => {
    if (!(await lockFor(tx, id))) return null;
    const { rows } = await tx.query<TakenChunk & { attempts: number; lastError: string | null }>(
      `UPDATE public.chunks SET attempts = attempts + 1 WHERE id = $1
       RETURNING id, analysis_id AS "analysisId", atmospheric_ids AS "atmosphericIds", attempts,
         last_error AS "lastError"`,
      [id],
    );
    const [chunk] = rows;
    if (chunk.attempts > MAX_ATTEMPTS) {
      const cause = chunk.lastError ?? 'its worker ended each time';
      await end(tx, chunk.analysisId, `A chunk was begun ${MAX_ATTEMPTS} times in vain: ${cause}`);
      return null;
    }
    await tx.query(
      `UPDATE public.analyses SET state = 'RUNNING', started_us = $2 WHERE id = $1 AND state = 'QUEUED'`,
      [chunk.analysisId, nowUs()],
    );
    return chunk;
  });
}

export async function noteChunkError(db: Database, id: string, message: string): Promise<void> {
  await db.chunk.updateMany({ where: { id: BigInt(id) }, data: { lastError: storable(message) } });
}

/**
 * Stores some of a chunk's Solutions with the progress that they make, and ends the analysis if that
 * is due. False if the chunk needs no more work.
 * @param isLast Nothing is left of the chunk after these.
 */
export function storeProgress(
  db: Database,
  { id, analysisId }: TakenChunk,
  solved: Solved,
  isLast: boolean,
): Promise<boolean> {
  return inPlainTransaction(db, async (tx) => {
    if (!(await lockFor(tx, id))) return false;
    const inserted = await insertSolutions(tx, analysisId, solved);
    if (isLast) await tx.query('DELETE FROM public.chunks WHERE id = $1', [id]);
    else {
      await tx.query(
        `UPDATE public.chunks SET attempts = 1,
           atmospheric_ids = ARRAY(SELECT unnest(atmospheric_ids) EXCEPT SELECT unnest($2::bigint[]))
         WHERE id = $1`,
        [id, solved.map(([waiting]) => waiting.id)],
      );
    }
    const { rows } = await tx.query<Tally & { isRetry: boolean }>(
      `UPDATE public.analyses SET done = done + $2, failed = failed + $3 WHERE id = $1
       RETURNING total - done_before AS total, done - done_before AS done,
         failed - failed_before AS failed, started_us::float8 AS "startedUs",
         done_before - failed_before > $4::float8 * total AS "isRetry"`,
      [
        analysisId,
        inserted.length,
        inserted.filter(({ failed }) => failed).length,
        1 - HOPELESS_SHARE,
      ],
    );
    const [tally] = rows;
    // Failures that are run again may well all fail again, in an analysis that is sound.
    if (!tally.isRetry && isHopeless(tally, nowUs())) {
      await failForFailures(tx, analysisId, tally.failed, tally.done);
      return false;
    }
    if (isLast) await endIfComplete(tx, analysisId);
    return !isLast;
  });
}
