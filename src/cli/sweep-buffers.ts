import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** For a thread. V8 marks the whole heap whenever the old objects have less room left than the young. */
export const YOUNG_HEAP_MB = 12;
const SWEEP_BYTES = 4 << 20;

type Collector = (options: { type: 'minor' }) => void;
let collect: Collector | undefined;
let leastBytes = Infinity;

function collector(): Collector {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as Collector;
}

/**
 * For loops that go through many buffers and few objects. V8 would let dead buffers gather and
 * then mark the whole heap, which takes a hundred times as long as collecting the young objects does.
 */
export function sweepBuffers(): void {
  const bytes = getHeapStatistics().external_memory;
  leastBytes = Math.min(leastBytes, bytes);
  if (bytes < leastBytes + SWEEP_BYTES) return;
  (collect ??= collector())({ type: 'minor' });
  leastBytes = Infinity;
}
