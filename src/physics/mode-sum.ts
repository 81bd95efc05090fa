import { type Complex, complex, plus, reciprocal, scaled, times } from '../dsp/complex.js';
import { hankels } from '../dsp/hankel.js';
import { conductionHeightKm, type Ionosphere, profileHeightKm } from './profile.js';
import { LIGHT_KM_PER_S, modeCutoffHz } from './waveguide.js';

const HIGHEST_MODE = 9;
const MU0_H_PER_M = 4e-7 * Math.PI;
/** I0, ds, τ1 and τ2 of a typical return stroke. */
const STROKE = { currentA: 20e3, lengthM: 4000, riseS: 3e-6, fallS: 40e-6 } as const;

/** Spectra at the ground, in tesla per hertz, with time as exp(+jωt). */
export interface Fields {
  /** Ez/c. */
  readonly vertical: Complex;
  /** μ0·Hφ: across the path, to the left as the wave travels. */
  readonly across: Complex;
  /** Along the path, away from the stroke. */
  readonly along: Complex;
}

interface GuideMode {
  readonly heightKm: number;
  /** c_n, of the angle of incidence. */
  readonly cosine: number;
  /** δ_n. */
  readonly excitation: number;
  /** S_n, whose imaginary part is the loss. */
  readonly sine: Complex;
}

/**
 * The current moment of i(t) = I0·(exp(−t/τ2) − exp(−t/τ1)), in A·m/Hz:
 * I0·ds·(τ2 − τ1) / (1 − ω²τ1τ2 + jω(τ1 + τ2)). Krivonos 2017, eq. 2.4.
 */
function currentMoment(omega: number): Complex {
  const { currentA, lengthM, riseS, fallS } = STROKE;
  const poles = complex(1 - omega ** 2 * riseS * fallS, omega * (riseS + fallS));
  return scaled(reciprocal(poles), currentA * lengthM * (fallS - riseS));
}

/**
 * The modes above their cut-offs: S_n = s_n − jπ·δ_n·ζ/4h, with δ_n = 2c_n²/s_n above √2·f_cn and
 * 2s_n below it. Krivonos 2017, eqs. 2.7 (which misprints s_n − j as c_n + j) and 2.8.
 */
function modesAt(frequencyHz: number, ionosphere: Ionosphere): GuideMode[] {
  const { referenceHeightKm, scaleHeightKm } = ionosphere;
  const mode = (heightKm: number, cosine: number): GuideMode => {
    const sine = Math.sqrt(1 - cosine ** 2);
    const excitation = cosine === 0 ? 1 : cosine < sine ? (2 * cosine ** 2) / sine : 2 * sine;
    const loss = (Math.PI * excitation * scaleHeightKm) / (4 * heightKm);
    return { heightKm, cosine, excitation, sine: complex(sine, -loss) };
  };
  const modes = [mode(conductionHeightKm(frequencyHz, ionosphere), 0)];
  const heightKm = profileHeightKm(frequencyHz, referenceHeightKm, scaleHeightKm);
  for (let n = 1; n <= HIGHEST_MODE && modeCutoffHz(n, heightKm) < frequencyHz; n++) {
    modes.push(mode(heightKm, modeCutoffHz(n, heightKm) / frequencyHz));
  }
  return modes;
}

/**
 * The field of a vertical stroke in a flat, isotropic guide. Krivonos 2017, eqs. 2.1 and 2.2:
 *
 *     Ez = (μ0·ω·I·ds / 2h) Σ δ_n·S_n²·H0⁽²⁾(k·S_n·ρ)
 *     Hφ = j(ω·I·ds / 2hc) Σ δ_n·S_n·H1⁽²⁾(k·S_n·ρ)
 *
 * That guide has no field along the path, so `along` is a likeness and not a solution: each mode's
 * Hφ times c_n², a quarter turn ahead. The head stays linear and the tail turns circular,
 * anticlockwise from above, as in the northern hemisphere.
 */
export function strokeFields(frequencyHz: number, rangeKm: number, ionosphere: Ionosphere): Fields {
  const omega = 2 * Math.PI * frequencyHz;
  const wavenumberPerKm = omega / LIGHT_KM_PER_S;
  let [vertical, across, along] = [complex(0), complex(0), complex(0)];
  for (const { heightKm, cosine, excitation, sine } of modesAt(frequencyHz, ionosphere)) {
    const { h0, h1 } = hankels(scaled(sine, wavenumberPerKm * rangeKm));
    const weight = scaled(sine, excitation / heightKm);
    const magnetic = times(weight, h1);
    vertical = plus(vertical, times(times(weight, sine), h0));
    across = plus(across, complex(-magnetic.im, magnetic.re));
    along = plus(along, scaled(magnetic, -(cosine ** 2)));
  }
  // k and 1/h are each per kilometre.
  const source = scaled(currentMoment(omega), (MU0_H_PER_M * wavenumberPerKm) / 2e6);
  return {
    vertical: times(source, vertical),
    across: times(source, across),
    along: times(source, along),
  };
}
