import { inverseRealFft, median, movingMean, powerAt, realFft, sum } from '../../../plugin.js';
import { POINTS } from './period-sampler.js';
import { CHUNK_POINTS, CHUNKS, StrokeBlanker } from './stroke-blanker.js';

/** A harmonic is kept by what its power has over this many times its own uncertainty. */
const SIGNIFICANCE = 3;

/** What a period says of its own timing: it is late by `pull / stiffness` periods. */
export interface Timing {
  readonly pull: number;
  /** Also the inverse of that figure's variance. */
  readonly stiffness: number;
}

/** One period of one channel's hum: a running mean of past periods, with strokes left out. */
export class HumShape {
  /** The harmonics that stand above the noise, as a spectrum of `POINTS` points. */
  readonly harmonics = new Float64Array(2 * POINTS);
  readonly #mean: Float64Array;
  readonly #weights = new Float64Array(CHUNKS);
  readonly #blanker: StrokeBlanker;
  readonly #residual = new Float64Array(POINTS);
  /** The shape's change per period of delay, and the same with each harmonic over its noise. */
  #slope: Float64Array = new Float64Array(POINTS);
  #probe: Float64Array = new Float64Array(POINTS);
  /** Recent residuals added with alternating signs, which keeps noise and cancels hum. */
  readonly #noiseSum = new Float64Array(POINTS);
  #noiseWeight = 0;
  #noiseSign = 1;
  readonly #noise: Float64Array;

  /** @param keep The share of the mean's weight that outlasts one period. */
  constructor(
    firstPeriods: readonly Float64Array[],
    private readonly harmonicCount: number,
    private readonly keep: number,
  ) {
    this.#mean = this.#residual.map((_, i) => median(firstPeriods.map((period) => period[i])));
    const residuals = firstPeriods.map((period) => period.map((value, i) => value - this.#mean[i]));
    const spectra = residuals.map((residual) => realFft(residual));
    this.#noise = Float64Array.from(
      { length: harmonicCount + 1 },
      (_, n) => median(spectra.map((spectrum) => powerAt(spectrum, n))) / Math.LN2,
    );
    this.#blanker = new StrokeBlanker(residuals);
    this.#weights.fill(firstPeriods.length / 3);
    this.refresh();
  }

  /** Lets the next periods outweigh all that was learnt while the clock was still settling. */
  distrust(): void {
    this.#weights.fill(2);
  }

  compare(period: Float64Array): Timing {
    const residual = this.#residual;
    for (let i = 0; i < POINTS; i++) residual[i] = period[i] - this.#mean[i];
    this.#blanker.weigh(residual);
    let pull = 0;
    let stiffness = 0;
    for (let chunk = 0; chunk < CHUNKS; chunk++) {
      // Inverse variance, not the blanker's harsher square: a slip in timing is loud too.
      const weight = Math.sqrt(this.#blanker.weights[chunk]);
      for (let i = chunk * CHUNK_POINTS; i < (chunk + 1) * CHUNK_POINTS; i++) {
        pull -= weight * this.#probe[i] * residual[i];
        stiffness += weight * this.#probe[i] * this.#slope[i];
      }
    }
    return { pull, stiffness: Math.max(0, stiffness) };
  }

  /**
   * Learns the period last compared, which turned out to be `late` by so many periods.
   * Returns the share of it that matched the shape.
   */
  learn(late: number): number {
    const residual = this.#residual;
    for (let i = 0; i < POINTS; i++) residual[i] += late * this.#slope[i];
    const match = this.#blanker.weigh(residual);
    this.#blanker.follow();
    for (let chunk = 0; chunk < CHUNKS; chunk++) {
      const weight = this.#blanker.weights[chunk];
      this.#weights[chunk] = this.keep * this.#weights[chunk] + weight;
      const rate = weight / this.#weights[chunk];
      const signed = this.#noiseSign * weight;
      for (let i = chunk * CHUNK_POINTS; i < (chunk + 1) * CHUNK_POINTS; i++) {
        this.#mean[i] += rate * residual[i];
        this.#noiseSum[i] += signed * residual[i];
      }
    }
    this.#noiseSign *= -1;
    this.#noiseWeight += sum(this.#blanker.weights) / CHUNKS;
    return match;
  }

  /** Brings `harmonics` and the slopes up to date with the mean. */
  refresh(): void {
    this.#updateNoise();
    const noise = movingMean(this.#noise, 2);
    const spectrum = realFft(this.#mean);
    const periods = sum(this.#weights) / CHUNKS;
    const slope = new Float64Array(2 * POINTS);
    const probe = new Float64Array(2 * POINTS);
    for (let n = 1; n <= this.harmonicCount; n++) {
      const power = powerAt(spectrum, n) + 1e-200;
      const kept = Math.max(0, 1 - (SIGNIFICANCE * noise[n]) / (periods * power));
      const trust = POINTS / (noise[n] + 1e-9 * power);
      const [re, im] = [2 * n, 2 * n + 1];
      this.harmonics[re] = kept * spectrum[re];
      this.harmonics[im] = kept * spectrum[im];
      slope[re] = -2 * Math.PI * n * this.harmonics[im];
      slope[im] = 2 * Math.PI * n * this.harmonics[re];
      probe[re] = trust * slope[re];
      probe[im] = trust * slope[im];
    }
    this.#slope = inverseRealFft(slope);
    this.#probe = inverseRealFft(probe);
  }

  #updateNoise(): void {
    if (this.#noiseWeight < 1) return;
    const spectrum = realFft(this.#noiseSum);
    for (let n = 0; n < this.#noise.length; n++) {
      const seen = powerAt(spectrum, n) / this.#noiseWeight;
      // Half-way in logarithm when far too high, as it is after a start with a poor clock.
      this.#noise[n] = Math.min(
        0.7 * this.#noise[n] + 0.3 * seen,
        5 * Math.sqrt(this.#noise[n] * seen) + seen,
      );
    }
    this.#noiseSum.fill(0);
    this.#noiseWeight = 0;
  }
}
