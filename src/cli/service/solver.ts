import { Piscina } from 'piscina';
import type { Analysis, Provenance } from '../../core/analysis.js';
import type { Stroke } from '../../core/contracts.js';
import { messageOf, TweekscopeError } from '../../core/errors.js';
import type { Solution } from '../../core/solution.js';
import type { Solver, Task } from '../../jobs/solver.js';
import type { FoundCell } from '../../store/cells/refresh.js';
import { packageFile } from '../../package-file.js';
import { sweepBuffers, YOUNG_HEAP_MB } from '../sweep-buffers.js';

const SLICE_TASKS = 64;
const WATCH_MS = 100;
const IDLE_THREAD_MS = 30_000;
/** A plugin that leaks ends its own thread, and not the process. */
const THREAD_HEAP_MB = 2048;

export interface SolverSettings {
  readonly modules: readonly string[];
  readonly threads: number;
  /** Threads that start now and stay, and so have the plugins as they were when they were checked. */
  readonly standing: number;
  /** For one Record. */
  readonly timeLimitS: number;
  readonly onError: (error: unknown) => void;
}

function failed({ inverter, locator }: Analysis, cause: string): Solution {
  const failure = `The analysis by "${inverter.name}" and "${locator.name}" failed: ${cause}`;
  return { bearingDeg: null, bearingAmbiguous: null, location: null, tweek: null, failure };
}

/** Analyses on other threads, so that the API stays quick and job locks stay alive. */
export class ThreadSolver implements Solver {
  readonly #pool: Piscina<object, unknown>;
  #closed = false;

  constructor(private readonly settings: SolverSettings) {
    this.#pool = new Piscina({
      filename: packageFile('dist/cli/service/solver-thread.js'),
      workerData: settings.modules,
      atomics: 'disabled',
      minThreads: settings.standing,
      maxThreads: Math.max(1, settings.threads),
      idleTimeout: IDLE_THREAD_MS,
      resourceLimits: {
        maxOldGenerationSizeMb: THREAD_HEAP_MB,
        maxYoungGenerationSizeMb: YOUNG_HEAP_MB,
      },
    });
    this.#pool.on('error', settings.onError);
  }

  /** Runs a thread's function, and stops it if one of its steps is over the time limit. */
  async #guarded<Result>(
    name: 'solve' | 'cluster',
    work: object,
  ): Promise<{ result: Result } | { cause: string; step: number }> {
    if (this.#closed) throw new Error('The threads have been stopped.');
    const { timeLimitS } = this.settings;
    const begun = new Int32Array(new SharedArrayBuffer(4));
    const overdue = new AbortController();
    // A step's time runs from when it is begun, not while it waits for a thread.
    let seen = { count: 0, sinceMs: 0 };
    const watch = setInterval(() => {
      const count = Atomics.load(begun, 0);
      if (count !== seen.count) seen = { count, sinceMs: performance.now() };
      else if (count > 0 && performance.now() - seen.sinceMs > 1000 * timeLimitS) overdue.abort();
    }, WATCH_MS);
    try {
      return {
        result: (await this.#pool.run(
          { ...work, begun },
          { name, signal: overdue.signal },
        )) as Result,
      };
    } catch (error) {
      if (this.#closed || Atomics.load(begun, 0) === 0) throw error;
      if (overdue.signal.aborted)
        return { cause: `it took over ${timeLimitS} s`, step: seen.count - 1 };
      return { cause: messageOf(error), step: Atomics.load(begun, 0) - 1 };
    } finally {
      clearInterval(watch);
    }
  }

  async findCells(clusterer: Provenance, strokes: readonly Stroke[]): Promise<FoundCell[]> {
    const outcome = await this.#guarded<FoundCell[]>('cluster', { clusterer, strokes });
    if ('result' in outcome) return outcome.result;
    throw new TweekscopeError(
      'CLUSTERING_FAILED',
      `The clusterer "${clusterer.name}" failed: ${outcome.cause}`,
    );
  }

  async solveSome(analysis: Analysis, tasks: readonly Task[]): Promise<Solution[]> {
    sweepBuffers();
    const outcome = await this.#guarded<Solution[]>('solve', {
      analysis,
      tasks: tasks.slice(0, SLICE_TASKS),
    });
    if ('result' in outcome) return outcome.result;
    // A Record that hangs or ends its thread would do so again, so this is its result.
    const before = tasks.slice(0, outcome.step);
    const solutions: Solution[] = [];
    while (solutions.length < before.length) {
      solutions.push(...(await this.solveSome(analysis, before.slice(solutions.length))));
    }
    return [...solutions, failed(analysis, outcome.cause)];
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#pool.destroy();
  }
}
