export interface Line {
  readonly slope: number;
  /** The line passes through the weighted mean point. */
  readonly meanX: number;
  readonly meanY: number;
  /** Σw, whose inverse is the variance of `meanY` when weights are inverse variances. */
  readonly weight: number;
  /** Σw(x − meanX)², whose inverse is then the variance of `slope`. */
  readonly leverage: number;
}

/** Weighted least squares. The slope is 0 where the points do not determine one. */
export function fitLine(x: ArrayLike<number>, y: ArrayLike<number>, w?: ArrayLike<number>): Line {
  let weight = 0;
  let meanX = 0;
  let meanY = 0;
  for (let i = 0; i < x.length; i++) {
    const wi = w ? w[i] : 1;
    weight += wi;
    meanX += wi * x[i];
    meanY += wi * y[i];
  }
  meanX /= weight;
  meanY /= weight;
  let leverage = 0;
  let cross = 0;
  for (let i = 0; i < x.length; i++) {
    const arm = (w ? w[i] : 1) * (x[i] - meanX);
    leverage += arm * (x[i] - meanX);
    cross += arm * (y[i] - meanY);
  }
  return { slope: leverage > 0 ? cross / leverage : 0, meanX, meanY, weight, leverage };
}
