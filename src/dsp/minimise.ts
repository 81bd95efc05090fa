const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Golden-section search for the minimum of a function that has only one from `low` to `high`. */
export function minimise(
  cost: (x: number) => number,
  low: number,
  high: number,
  steps = 30,
): number {
  let left = high - GOLDEN * (high - low);
  let right = low + GOLDEN * (high - low);
  let leftCost = cost(left);
  let rightCost = cost(right);
  for (let step = 0; step < steps; step++) {
    if (leftCost < rightCost) {
      [high, right, rightCost] = [right, left, leftCost];
      left = high - GOLDEN * (high - low);
      leftCost = cost(left);
    } else {
      [low, left, leftCost] = [left, right, rightCost];
      right = low + GOLDEN * (high - low);
      rightCost = cost(right);
    }
  }
  return (low + high) / 2;
}
