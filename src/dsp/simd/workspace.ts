import { type Machine, machine, WORKSPACE_BYTES } from './machine.js';

/** Kernels run on past the end of a vector, by up to this much. */
const SLACK_BYTES = 256;

/** The machine, once `withVectors` has run. */
export let loaded: Machine;
let free = 0;
let end = 0;
let depth = 0;

/**
 * Lends the memory for the vectors that `work` makes, and takes it back when `work` returns. So `work`
 * must not be async, nor let a vector out. Calls may nest.
 */
export function withVectors<Result>(work: () => Result): Result {
  if (end === 0) {
    loaded = machine();
    free = loaded.floats(WORKSPACE_BYTES / 4).byteOffset;
    end = free + WORKSPACE_BYTES - SLACK_BYTES;
  }
  const mark = free;
  depth++;
  try {
    return work();
  } finally {
    depth--;
    free = mark;
  }
}

function refuse(count: number): never {
  if (depth === 0) throw new Error('Vectors can be made only within withVectors.');
  throw new RangeError(
    `There is no room for ${count} values in the ${WORKSPACE_BYTES >> 20} MiB for vectors.`,
  );
}

/** The address of room for `count` floats, rounded up to eight. */
export function reserve(count: number): number {
  const at = free;
  if (depth === 0 || !(count >= 0 && count <= (end - at) / 4)) refuse(count);
  free = at + 4 * ((count + 7) & ~7);
  return at;
}

/** As `reserve`, but only until the next of either. */
export function borrow(count: number): number {
  return (free = reserve(count));
}
