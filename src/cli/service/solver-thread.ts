import { workerData } from 'piscina';
import {
  type Analyser,
  type Analysis,
  createAnalyser,
  pinned,
  type Provenance,
} from '../../core/analysis.js';
import { shapeOf } from '../../core/cell-shape.js';
import { checkClusters } from '../../core/cells.js';
import type { Stroke } from '../../core/contracts.js';
import type { Solution } from '../../core/solution.js';
import { decodeRecord } from '../../formats/record-codec.js';
import type { Task } from '../../jobs/solver.js';
import type { FoundCell } from '../../store/cells/refresh.js';
import { loadRegistry } from '../load-plugins.js';
import { sweepBuffers } from '../sweep-buffers.js';

interface Slice {
  readonly analysis: Analysis;
  readonly tasks: readonly Task[];
  /** Shared: how many tasks have been begun. It tells which one hung or ended the thread. */
  readonly begun: Int32Array;
}

const SLICE_MS = 250;

const registry = await loadRegistry(workerData as string[]);
let last: { key: string; analyse: Analyser } | undefined;

export async function solve({ analysis, tasks, begun }: Slice): Promise<Solution[]> {
  sweepBuffers();
  const key = JSON.stringify(analysis);
  if (last?.key !== key) last = { key, analyse: createAnalyser(registry, analysis) };
  const endMs = performance.now() + SLICE_MS;
  const solutions: Solution[] = [];
  for (const { bytes, station } of tasks) {
    Atomics.add(begun, 0, 1);
    solutions.push(await last.analyse(decodeRecord(bytes), station));
    if (performance.now() > endMs) break;
  }
  return solutions;
}

export async function cluster(work: {
  clusterer: Provenance;
  strokes: readonly Stroke[];
  begun: Int32Array;
}): Promise<FoundCell[]> {
  const { clusterer, strokes, begun } = work;
  Atomics.add(begun, 0, 1);
  const { plugin, options } = pinned(registry, 'clusterer', clusterer);
  const clusters = checkClusters(await plugin.cluster([...strokes], options), strokes.length);
  return clusters.map(({ members }) => ({
    members,
    shape: shapeOf(members.map((index) => strokes[index])),
  }));
}

// Piscina loads a thread's file by its default export.
export default solve;
