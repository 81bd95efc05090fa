import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { createAnalyser } from '../core/analysis.js';
import { messageOf } from '../core/errors.js';
import type { Detection } from '../core/front-end.js';
import type { Solution } from '../core/solution.js';
import { Triggering } from '../core/triggering.js';
import type { WorkerSetup, WorkerTask } from './analysis-pool.js';
import { loadRegistry } from './load-plugins.js';
import type { Batch, Triggered } from './split-front-end.js';
import { sweepBuffers } from './sweep-buffers.js';

const { modules, detector, analysis } = workerData as WorkerSetup;
const registry = await loadRegistry(modules);
const analyse = createAnalyser(registry, analysis);
let stream: { triggering: Triggering; batches: number } | undefined;

function triggered(batch: Batch): Triggered {
  const { buffer } = batch;
  const detections: Detection[] = [];
  try {
    if (batch.index === 0) {
      stream = {
        triggering: new Triggering(registry.resolve('detector', detector), batch.wiring),
        batches: 0,
      };
    }
    if (!stream || stream.batches++ !== batch.index)
      throw new Error('Samples came to the detector out of order.');
    const { triggering } = stream;
    for (const piece of batch.pieces)
      for (const found of triggering.push(piece)) detections.push(found);
    if (batch.isLast) detections.push(...triggering.flush());
    return { buffer, detections, settledSample: triggering.settledSample };
  } catch (error) {
    stream = undefined;
    return { buffer, detections, settledSample: -Infinity, failure: messageOf(error) };
  }
}

/** Without a batch it only shows that the thread is ready. */
export function trigger(batch: Batch | null): unknown {
  sweepBuffers();
  return batch && move({ [transferableSymbol]: [batch.buffer], [valueSymbol]: triggered(batch) });
}

export default function run({ record, station }: WorkerTask): Promise<Solution> {
  return analyse(record, station);
}
