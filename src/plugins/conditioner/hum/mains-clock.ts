/** How much one period may differ from the last; a remote station's generator needs this much. */
const WANDER_S = 4e-6;
const START_ERROR_S = 20e-6;

/** A Kalman filter for the middle and the length of the present mains period, in samples. */
export class MainsClock {
  readonly #wanderVariance: number;
  #middleVariance: number;
  #covariance = 0;
  #lengthVariance: number;

  constructor(
    public middle: number,
    public length: number,
    sampleRateHz: number,
  ) {
    this.#wanderVariance = (WANDER_S * sampleRateHz) ** 2;
    this.#lengthVariance = (START_ERROR_S * sampleRateHz) ** 2;
    this.#middleVariance = 25 * this.#lengthVariance;
  }

  /** Takes a measurement that the period is `late` by so many samples; returns how far it moved. */
  correct(late: number, variance: number): number {
    const total = this.#middleVariance + variance;
    const middleGain = this.#middleVariance / total;
    const lengthGain = this.#covariance / total;
    this.middle += middleGain * late;
    this.length += lengthGain * late;
    this.#lengthVariance -= lengthGain * this.#covariance;
    this.#covariance *= 1 - middleGain;
    this.#middleVariance *= 1 - middleGain;
    return middleGain * late;
  }

  advance(): void {
    this.middle += this.length;
    this.#lengthVariance += this.#wanderVariance;
    this.#middleVariance += 2 * this.#covariance + this.#lengthVariance;
    this.#covariance += this.#lengthVariance;
  }
}
