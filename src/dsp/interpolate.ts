const HALF_TAPS = 16;

export function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** The Blackman window, for x from -1 to 1. */
export function blackman(x: number): number {
  return 0.42 + 0.5 * Math.cos(Math.PI * x) + 0.08 * Math.cos(2 * Math.PI * x);
}

/** The signal read `lag` samples later, by windowed sinc. Its ends are held. */
export function shifted(samples: ArrayLike<number>, lag: number): Float64Array {
  const whole = Math.floor(lag);
  const taps = Float64Array.from({ length: 2 * HALF_TAPS }, (_, k) => {
    const x = k - HALF_TAPS + 1 - (lag - whole);
    return sinc(x) * blackman(x / HALF_TAPS);
  });
  const last = samples.length - 1;
  const out = new Float64Array(samples.length);
  for (let i = 0; i <= last; i++) {
    const first = i + whole - HALF_TAPS + 1;
    let sum = 0;
    for (let k = 0; k < taps.length; k++) {
      sum += taps[k] * samples[Math.min(last, Math.max(0, first + k))];
    }
    out[i] = sum;
  }
  return out;
}

/** Where the parabola through three equally spaced values peaks, relative to the middle one. */
export function parabolaPeak(before: number, middle: number, after: number): number {
  const bend = before - 2 * middle + after;
  return bend < 0 ? Math.max(-1, Math.min(1, (before - after) / (2 * bend))) : 0;
}

/** Rises smoothly from 0 at `from` to 1 at `to`, as half a cosine; `to` may be the smaller. */
export function smoothStep(x: number, from: number, to: number): number {
  const share = (x - from) / (to - from);
  return share <= 0 ? 0 : share >= 1 ? 1 : 0.5 - 0.5 * Math.cos(Math.PI * share);
}
