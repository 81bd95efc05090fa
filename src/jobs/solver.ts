import type { Analysis } from '../core/analysis.js';
import type { Solution } from '../core/solution.js';
import type { Station } from '../core/station.js';
import type { Solved, Waiting } from '../store/solutions.js';
import { toCoreStation } from '../store/stations.js';

export interface Task {
  /** An encoded Record, in shared memory: any other view would take all of its buffer to the thread. */
  readonly bytes: Uint8Array;
  readonly station: Station;
}

/** Runs analyses off the main thread. */
export interface Solver {
  /**
   * The Solutions of the first tasks: at least one, and as many as take a moment. A plugin's fault
   * is a Solution too; it rejects only if no Record is to blame.
   */
  solveSome(analysis: Analysis, tasks: readonly Task[]): Promise<Solution[]>;
}

/** Analyses Records from the first on, until all are done or `budgetMs` has passed. */
export async function solveFor(
  budgetMs: number,
  solver: Solver,
  analysis: Analysis,
  records: readonly Waiting[],
): Promise<Solved> {
  const endMs = performance.now() + budgetMs;
  const epochs = [...new Set(records.map(({ epoch }) => epoch))];
  const stations = new Map(epochs.map((epoch) => [epoch, toCoreStation(epoch)]));
  const tasks = records.map(({ bytes, epoch }) => ({ bytes, station: stations.get(epoch)! }));
  const solutions: Solution[] = [];
  while (solutions.length < tasks.length && (solutions.length === 0 || performance.now() < endMs)) {
    solutions.push(...(await solver.solveSome(analysis, tasks.slice(solutions.length))));
  }
  return solutions.map((solution, i) => [records[i], solution]);
}
