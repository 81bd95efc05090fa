import { type GuideName, GUIDES, type Vector } from '../../../plugin.js';
import type { Curve } from './rays.js';

/**
 * Which field the tail was read from: two loops as one circular antenna, the vertical electric field,
 * one loop, or one channel that may be either. Each turns differently as the rays steepen.
 */
export type Sensing = 'circular' | 'electric' | 'magnetic' | 'unknown';

/** A phase that is added to 2π·f_cn·u, times a factor known to `mean` ± `spread` before the fit. */
export interface Term {
  readonly rad: Curve;
  readonly mean: number;
  readonly spread: number;
}

/** The phase of the modes in one kind of guide, with all that is uncertain in it. */
export interface PhaseLaw {
  /** u² = T² − stretch·t0². */
  readonly stretch: number;
  /** The head, above this sine, is left out. */
  readonly maxSine: number;
  /** Terms whose factor all the modes share. */
  readonly terms: readonly Term[];
  /** Terms with a factor for each mode, 0 ± 1. */
  readonly ownTerms: readonly Curve[];
  /** What no term describes, at a single point. */
  readonly scatterRad: Curve;
  /** A cut-off's error, as a share of it, that no SNR removes. */
  readonly cutoffError: number;
  /** The same for the range. */
  readonly rangeErrorKm: number;
}

/** The factor is how many seconds the modes are ahead of the arrival. */
const timing: Curve = ({ cosine, cutoffHz }) => cosine.inverse().scaled(2 * Math.PI * cutoffHz);

/** atan(2C/(n·K·S)): close to the cut-off ez has a part that does not fade with the sine. */
const nearField: Curve = ({ n, rangeRad, sine, cosine }) =>
  cosine.over(sine.scaled((n * rangeRad) / 2)).atan();

const MAGNETISED_TERMS: readonly Curve[] = [
  // On the way the reflection height changes with the angle, which mimics a longer range.
  ({ n, rangeRad, sine }) => sine.scaled(n * rangeRad),
  // On the way the circular wave couples to the other one, by the same phase in every mode.
  ({ rangeRad, sine }) => sine.scaled(rangeRad),
  ({ n, rangeRad, sine }) =>
    sine
      .squared()
      .squared()
      .scaled(rangeRad / n),
  // At the ends: how the stroke excites the mode, and how the antenna sees it.
  ({ sine }) => sine,
  ({ sine }) => sine.times(sine.scaled(1, -0.5)),
  nearField,
];

/** Mean and spread of each factor above, over the full-wave paths that docs/methods.md describes. */
// prettier-ignore
const MAGNETISED_FACTORS: Readonly<Record<Sensing, readonly (readonly [number, number])[]>> = {
  circular: [[0.001, 0.005], [-0.064, 0.016], [0.11, 0.027], [-1.1, 0.2], [-2.1, 1.2], [0.0, 0.06]],
  electric: [[0.012, 0.008], [-0.070, 0.028], [0.09, 0.050], [-2.5, 0.7], [-1.6, 1.2], [0.5, 0.25]],
  magnetic: [[0.004, 0.008], [-0.068, 0.025], [0.11, 0.040], [-1.1, 0.5], [-1.8, 1.4], [0.0, 0.08]],
  unknown:  [[0.008, 0.010], [-0.069, 0.028], [0.10, 0.050], [-1.8, 0.9], [-1.7, 1.3], [0.25, 0.3]],
};

/** The mixing (see `measureMixing`) that the factors above stand for, and the unit of a change in it. */
const MIXING_UNIT = 0.3;
/** How the factors move for each unit of mixing below that, and for each unit above it. */
const PURER = [0, 0.02, 0, 0.8, 0, 0];
const MORE_MIXED = [0, -0.005, 0.01, 0, -0.8, 0];
/** Every doubt grows by this much for each unit of mixing. */
const MIXING_DOUBT = 1.7;

/** (S/0.6)⁶: toward the head the two polarisations beat, the more so the longer the way. */
function beating(sine: Vector): Vector {
  return sine
    .scaled(1 / 0.6)
    .cubed()
    .squared();
}

function magnetisedLaw(sensing: Sensing, mixing: number): PhaseLaw {
  const units = mixing / MIXING_UNIT - 1;
  const doubt = MIXING_DOUBT ** units;
  const terms = MAGNETISED_FACTORS[sensing].map(([mean, spread], k) => ({
    rad: MAGNETISED_TERMS[k],
    mean: mean + Math.abs(units) * (units < 0 ? PURER : MORE_MIXED)[k],
    spread: spread * doubt,
  }));
  return {
    stretch: GUIDES.curved.stretch(1),
    maxSine: 0.75,
    // The usual lag of a stroke and a receiver is in the factors already.
    terms: [...terms, { rad: timing, mean: 0, spread: 25e-6 }],
    ownTerms: [
      ({ sine, rangeRad }) => sine.scaled(0.1 + rangeRad / 250),
      ({ sine, rangeRad }) => beating(sine).scaled(0.3 + rangeRad / 500),
    ],
    scatterRad: ({ sine, rangeRad }) =>
      beating(sine).scaled(doubt * (0.2 + rangeRad / 300 + rangeRad ** 3 / 1e6), 0.03),
    cutoffError: sensing === 'circular' ? 0.0005 : 0.001,
    rangeErrorKm: 0,
  };
}

/** The thesis's mode sum stops at the cut-off, which gives the magnetic field such a part too. */
const FLAT_NEAR_FIELD = {
  circular: [1.1, 0.4],
  magnetic: [1.1, 0.4],
  electric: [2, 0.7],
  unknown: [1.5, 0.8],
};

/** The thesis's isotropic guide, in which a frequency f reflects ζ·ln(f/f_cn) below h_n. */
function isotropicLaw(stretch: number, sensing: Sensing): PhaseLaw {
  const [mean, spread] = FLAT_NEAR_FIELD[sensing];
  return {
    stretch,
    maxSine: 0.95,
    terms: [
      // The factor is ζ/h.
      {
        rad: ({ n, rangeRad, sine, cosine }) =>
          cosine
            .times(cosine.log())
            .over(sine)
            .scaled(-n * rangeRad),
        mean: 0.018,
        spread: 0.006,
      },
      // A receiver's high-pass leads in phase as 1/f.
      { rad: ({ n, cosine }) => cosine.scaled(1 / n), mean: 0.3, spread: 0.4 },
      { rad: nearField, mean, spread },
      { rad: timing, mean: -45e-6, spread: 35e-6 },
    ],
    // From nearby the head is a few separate pulses, which no law of modes describes.
    ownTerms: [
      ({ sine }) => sine.scaled(0.05),
      ({ sine, rangeRad }) =>
        sine
          .cubed()
          .squared()
          .squared()
          .scaled(6 / rangeRad / 0.9 ** 12),
    ],
    scatterRad: ({ sine }) => sine.cubed().squared().scaled(0.15, 0.02),
    cutoffError: 0.0002,
    rangeErrorKm: 12,
  };
}

export function phaseLaw(guide: GuideName, sensing: Sensing, mixing = MIXING_UNIT): PhaseLaw {
  return guide === 'magnetised'
    ? magnetisedLaw(sensing, mixing)
    : isotropicLaw(GUIDES[guide].stretch(1), sensing);
}
