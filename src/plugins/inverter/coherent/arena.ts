// An inversion makes about a thousand short arrays, and each of its own would cost the collector more
// than the arithmetic on it. It runs without a pause and returns plain numbers, so they can share one buffer.
const buffer = new ArrayBuffer(8 << 20);
let usedBytes = 0;

/** Zeros that last until the next `resetArena`. */
export function zeros(length: number): Float64Array {
  if (usedBytes + 8 * length > buffer.byteLength) return new Float64Array(length);
  const array = new Float64Array(buffer, usedBytes, length);
  usedBytes += array.byteLength;
  return array.fill(0);
}

export function copyOf(values: Float64Array): Float64Array {
  const copy = zeros(values.length);
  copy.set(values);
  return copy;
}

export function resetArena(): void {
  usedBytes = 0;
}
