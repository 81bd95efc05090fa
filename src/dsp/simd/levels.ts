import { machine, SCRATCH_FLOATS } from './machine.js';

/** Copies what fits of `samples`, from `from` on, into scratch; returns how many that is. */
function stage(scratch: Float32Array, samples: Float32Array, from: number, most: number): number {
  const piece = samples.length <= most ? samples : samples.subarray(from, from + most);
  scratch.set(piece);
  return piece.length;
}

/** The largest size of a sample; NaN if one is not a number. */
export function peakOf(samples: Float32Array): number {
  const { scratch, kernels } = machine();
  let most = 0;
  for (let from = 0; from < samples.length; from += SCRATCH_FLOATS) {
    const count = stage(scratch[0], samples, from, SCRATCH_FLOATS);
    most = Math.max(most, kernels.peak(scratch[0].byteOffset, count));
  }
  return most;
}

/** The mean square of each `chunk` samples, the last of which may be short. A chunk fits in scratch. */
export function chunkPowers(samples: Float32Array, chunk: number): number[] {
  const { scratch, kernels } = machine();
  const [at, most] = [scratch[0].byteOffset, SCRATCH_FLOATS - (SCRATCH_FLOATS % chunk)];
  const powers: number[] = [];
  for (let from = 0; from < samples.length; from += most) {
    const count = stage(scratch[0], samples, from, most);
    for (let i = 0; i < count; i += chunk) {
      const length = Math.min(chunk, count - i);
      powers.push(kernels.sumOfSquares(at + 4 * i, length) / length);
    }
  }
  return powers;
}

/** Sets `out` to the sum over the channels of each one's square times its weight. */
export function weighedPowers(
  channels: readonly Float32Array[],
  weights: readonly number[],
  out: Float32Array,
): Float32Array {
  const { scratch, kernels } = machine();
  const [staged, totals] = scratch;
  for (let from = 0; from < out.length; from += SCRATCH_FLOATS) {
    const count = Math.min(SCRATCH_FLOATS, out.length - from);
    totals.fill(0, 0, count);
    channels.forEach((samples, c) => {
      stage(staged, samples, from, SCRATCH_FLOATS);
      kernels.addSquares(totals.byteOffset, staged.byteOffset, count, Math.sqrt(weights[c]));
    });
    out.set(totals.subarray(0, count), from);
  }
  return out;
}

const SEARCH_BATCH = 2048;

/** The index of the first value from `from` on that is not below `least`; `to` or more if there is none. */
export function firstAbove(values: Float32Array, from: number, to: number, least: number): number {
  let i = from;
  while (i < to && peakOf(values.subarray(i, i + SEARCH_BATCH)) < least) i += SEARCH_BATCH;
  while (i < to && values[i] < least) i++;
  return i;
}
