import { setFlagsFromString } from 'node:v8';
import type { Piscina as Pool } from 'piscina';
import { type Analyser, type Analysis, createAnalyser } from '../core/analysis.js';
import { type StartListener, untilFailure } from '../core/front-end.js';
import type { AtmosphericRecord } from '../core/record.js';
import type { Registry, StageRequest } from '../core/registry.js';
import type { Solution } from '../core/solution.js';
import type { Station } from '../core/station.js';
import { packageFile } from '../package-file.js';
import { MAX_BATCHES, SplitFrontEnd } from './split-front-end.js';
import { YOUNG_HEAP_MB } from './sweep-buffers.js';

export interface WorkerSetup {
  readonly modules: readonly string[];
  readonly detector: StageRequest;
  readonly analysis: Analysis;
}

export interface WorkerTask {
  readonly record: AtmosphericRecord;
  readonly station: Station;
}

export interface AnalysisPool {
  readonly startListener?: StartListener;
  readonly analyse: Analyser;
  /** How many records to keep in hand so that no thread waits. */
  readonly depth: number;
  close(): Promise<void>;
}

const RECORDS_PER_THREAD = 32;

/**
 * With two threads the main one reads and conditions, and the other detects and analyses: about half of
 * the work each. With more, `threads − 1` do nothing but analyse, for the sake of slow inverters.
 */
export async function openPool(
  registry: Registry,
  setup: WorkerSetup,
  threads: number,
): Promise<AnalysisPool> {
  if (threads === 1) {
    return { analyse: createAnalyser(registry, setup.analysis), depth: 1, close: async () => {} };
  }
  const { Piscina } = await import('piscina');
  const poolOf = (count: number): Pool =>
    new Piscina({
      filename: packageFile('dist/cli/analysis-worker.js'),
      workerData: setup,
      minThreads: count,
      maxThreads: count,
      concurrentTasksPerWorker: RECORDS_PER_THREAD + MAX_BATCHES,
      atomics: 'disabled',
      stricterFIFO: true,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
    });
  const detecting = poolOf(1);
  const analysing = threads === 2 ? detecting : poolOf(threads - 1);
  // Tasks keep their order only once the thread has loaded their function.
  const loaded = detecting.run(null, { name: 'trigger' });
  // The batches under way count toward this small heap's limit, which V8 would reach six times a second.
  loaded.then(() => setFlagsFromString('--heap-growing-percent=300')).catch(() => {});
  return {
    startListener: (stages, wiring) =>
      new SplitFrontEnd(stages, wiring, (batch) =>
        loaded.then(() => detecting.run(batch, { name: 'trigger', transferList: [batch.buffer] })),
      ),
    analyse: (record, station) => analysing.run({ record, station }) as Promise<Solution>,
    depth: RECORDS_PER_THREAD * (threads - 1),
    async close() {
      for (const pool of new Set([detecting, analysing])) await pool.destroy();
    },
  };
}

/** Maps up to `depth` items at a time, and yields each with its result in the order it came. */
export async function* mapInOrder<T, R>(
  items: AsyncIterable<T>,
  depth: number,
  map: (item: T) => Promise<R>,
): AsyncGenerator<[T, R]> {
  const pending: Promise<[T, R]>[] = [];
  const failures: unknown[] = [];
  for await (const item of untilFailure(items, failures)) {
    const result = map(item).then((value): [T, R] => [item, value]);
    // A failure is thrown when its turn comes; until then it must not count as unhandled.
    result.catch(() => {});
    pending.push(result);
    if (pending.length >= depth) yield* pending.splice(0, 1);
  }
  yield* pending;
  if (failures.length > 0) throw failures[0];
}
