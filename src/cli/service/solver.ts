import { Piscina } from 'piscina';
import { messageOf } from '../../core/errors.js';
import type { Solution } from '../../core/solution.js';
import { decodeRecord } from '../../formats/record-codec.js';
import type { Solve } from '../../jobs/analysis-queue.js';
import type { WorkerSetup, WorkerTask } from '../analysis-pool.js';

const TIME_LIMIT_S = 120;

export interface Solver {
  readonly solve: Solve;
  close(): Promise<void>;
}

function failed(failure: string): Solution {
  return { bearingDeg: null, bearingAmbiguous: null, location: null, tweek: null, failure };
}

/** Analyses on other threads, so that the API stays quick and job locks stay alive. */
export function startSolver(
  setup: WorkerSetup,
  threads: number,
  onError: (error: unknown) => void,
): Solver {
  const pool = new Piscina<WorkerTask, Solution>({
    filename: new URL('../analysis-worker.js', import.meta.url).href,
    workerData: setup,
    atomics: 'disabled',
    // All start now, so that they load the plugins as they were when the Analysis was planned.
    minThreads: threads,
    maxThreads: threads,
  });
  pool.on('error', onError);
  let closed = false;
  return {
    async solve(bytes, station) {
      const signal = AbortSignal.timeout(TIME_LIMIT_S * 1000);
      try {
        if (closed) throw new Error('The service is stopping.');
        return await pool.run({ record: decodeRecord(bytes), station }, { signal });
      } catch (error) {
        if (closed) throw error;
        // A Record that hangs or ends its thread would do so again, so this is its result.
        const cause = signal.aborted ? `it took over ${TIME_LIMIT_S} s` : messageOf(error);
        return failed(`The analysis failed: ${cause}`);
      }
    },
    close() {
      closed = true;
      return pool.destroy();
    },
  };
}
