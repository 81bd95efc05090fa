export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Interpolates between neighbours; NaN for no values. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = new Float64Array(values).sort();
  const at = share * (sorted.length - 1);
  const below = sorted[Math.floor(at)];
  return below + (at % 1) * (sorted[Math.ceil(at)] - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The mean square of `values[from]` up to `values[to]`, within the array; 0 for no values. */
export function meanSquare(values: ArrayLike<number>, from = 0, to = values.length): number {
  const first = Math.max(0, Math.round(from));
  const end = Math.min(values.length, Math.round(to));
  let total = 0;
  for (let i = first; i < end; i++) total += values[i] * values[i];
  return end > first ? total / (end - first) : 0;
}

/** The index of the first largest value from `from` up to `to`, within the array. */
export function argMax(values: ArrayLike<number>, from = 0, to = values.length): number {
  let best = Math.max(0, from);
  const end = Math.min(values.length, to);
  for (let i = best + 1; i < end; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** The mean of each value and its `reach` neighbours on both sides, fewer at the ends. */
export function movingMean(values: ArrayLike<number>, reach: number): Float64Array {
  const out = new Float64Array(values.length);
  for (let i = 0; i < out.length; i++) {
    const from = Math.max(0, i - reach);
    const to = Math.min(out.length, i + reach + 1);
    let total = 0;
    for (let k = from; k < to; k++) total += values[k];
    out[i] = total / (to - from);
  }
  return out;
}
