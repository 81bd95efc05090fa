import { messageOf } from '../core/errors.js';
import type { Database } from '../store/database.js';
import { definitionOf } from '../store/reanalysis/analyses.js';
import { noteChunkError, storeProgress, takeChunk } from '../store/reanalysis/chunks.js';
import { inSharedRoom } from '../store/shared-room.js';
import { loadRecords } from '../store/solutions.js';
import { solveFor, type Solver } from './solver.js';

export interface ChunkJob {
  readonly chunkId: string;
}

/** How often a slow plugin's results are stored, and so how soon it hears of a cancellation. */
const STORE_EVERY_MS = 2000;

export async function runChunkJob(
  db: Database,
  solver: Solver,
  { chunkId }: ChunkJob,
): Promise<void> {
  const chunk = await takeChunk(db, chunkId);
  const analysis = chunk && (await db.analysis.findUnique({ where: { id: chunk.analysisId } }));
  if (!chunk || !analysis) return;
  try {
    await inSharedRoom(async (room) => {
      const left = await loadRecords(
        db,
        room,
        chunk.atmosphericIds,
        analysis.recut ? analysis.id : undefined,
      );
      for (let goOn = true; goOn;) {
        const solved = await solveFor(STORE_EVERY_MS, solver, definitionOf(analysis), left);
        left.splice(0, solved.length);
        goOn = await storeProgress(db, chunk, solved, left.length === 0);
      }
    });
  } catch (error) {
    // The first error says more than one from a database that is gone.
    await noteChunkError(db, chunkId, messageOf(error)).catch(() => {});
    throw error;
  }
}
