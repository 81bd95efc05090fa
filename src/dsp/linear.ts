export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Takes out of `values`, in place, all that an orthonormal basis can describe. */
export function projectOut(values: Float64Array, basis: readonly Float64Array[]): Float64Array {
  for (const unit of basis) {
    const share = dot(values, unit);
    for (let i = 0; i < values.length; i++) values[i] -= share * unit[i];
  }
  return values;
}

/** An orthonormal basis for the columns, by Gram and Schmidt. One that adds nothing is left out. */
export function orthonormal(columns: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const column of columns) {
    const rest = projectOut(column.slice(), basis);
    const power = dot(rest, rest);
    if (!(power > 1e-20 * dot(column, column))) continue;
    const scale = 1 / Math.sqrt(power);
    for (let i = 0; i < rest.length; i++) rest[i] *= scale;
    basis.push(rest);
  }
  return basis;
}

/**
 * The standard error of one parameter of a least-squares fit under white noise of unit variance.
 * `slope` is how the model moves with it; only the part that no other parameter can mimic counts.
 */
export function standardError(slope: Float64Array, otherSlopes: readonly Float64Array[]): number {
  const own = projectOut(slope.slice(), orthonormal(otherSlopes));
  return 1 / Math.sqrt(dot(own, own));
}
