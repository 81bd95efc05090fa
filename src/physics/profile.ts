import { fitLine } from '../dsp/line-fit.js';
import { modeCutoffHz } from './waveguide.js';

/** H and ζ of the conductivity σ(z) = 2.5e5·ε0·exp((z − H)/ζ). Krivonos 2017, eq. 2.5. */
export interface Ionosphere {
  readonly referenceHeightKm: number;
  readonly scaleHeightKm: number;
}

/** ln(1.44e10 / (f·ζ²)) with ζ in metres: how many scale heights above H a wave reflects. */
function reflectionScales(frequencyHz: number, scaleHeightKm: number): number {
  return Math.log(1.44e10 / (frequencyHz * (1000 * scaleHeightKm) ** 2));
}

/**
 * Where a wave reflects under the conductivity σ(z) = 2.5e5·ε0·exp((z − H)/ζ):
 * h1(f) = H + ζ·ln(1.44e10 / (f·ζ²)). Krivonos 2017, section 2.1.
 */
export function profileHeightKm(
  frequencyHz: number,
  referenceHeightKm: number,
  scaleHeightKm: number,
): number {
  return referenceHeightKm + scaleHeightKm * reflectionScales(frequencyHz, scaleHeightKm);
}

/**
 * Where the conduction current equals the displacement current, which is the top of the guide for
 * mode 0: h0(f) = H − ζ·ln(2.5e5 / 2πf). Krivonos 2017, eq. 2.6.
 */
export function conductionHeightKm(frequencyHz: number, ionosphere: Ionosphere): number {
  const { referenceHeightKm, scaleHeightKm } = ionosphere;
  return referenceHeightKm - scaleHeightKm * Math.log(2.5e5 / (2 * Math.PI * frequencyHz));
}

/** The height of mode n at its cut-off: the root of h = h1(n·c/2h). */
export function modeHeightKm(n: number, { referenceHeightKm, scaleHeightKm }: Ionosphere): number {
  let heightKm = referenceHeightKm;
  // Each round shrinks the error by ζ/h.
  for (let round = 0; round < 10; round++) {
    heightKm = profileHeightKm(modeCutoffHz(n, heightKm), referenceHeightKm, scaleHeightKm);
  }
  return heightKm;
}

interface MeasuredMode {
  readonly cutoffHz: number;
  readonly heightKm: number;
  readonly heightErrorKm: number | null;
}

export interface ProfileFit extends Ionosphere {
  readonly referenceHeightErrorKm: number | null;
  readonly scaleHeightErrorKm: number | null;
}

/**
 * H and ζ from mode heights: h1(f) is a line in ln f with slope −ζ. Null with fewer than two modes,
 * or when the heights do not fall with frequency, as they do under every such profile.
 * The errors treat those of the heights as independent.
 */
export function fitProfile(modes: readonly MeasuredMode[]): ProfileFit | null {
  if (modes.length < 2) return null;
  const weights = modes.map(({ heightErrorKm }) => (heightErrorKm ?? 0) ** -2);
  const weighted = weights.every(Number.isFinite);
  const line = fitLine(
    modes.map(({ cutoffHz }) => Math.log(cutoffHz)),
    modes.map(({ heightKm }) => heightKm),
    weighted ? weights : undefined,
  );
  const scaleHeightKm = -line.slope;
  if (!(scaleHeightKm > 1e-6)) return null;
  const scales = reflectionScales(Math.exp(line.meanX), scaleHeightKm);
  return {
    referenceHeightKm: line.meanY - scaleHeightKm * scales,
    scaleHeightKm,
    // ∂H/∂ζ = 2 − scales, as ζ also stands squared inside the logarithm.
    referenceHeightErrorKm: weighted
      ? Math.sqrt(1 / line.weight + (2 - scales) ** 2 / line.leverage)
      : null,
    scaleHeightErrorKm: weighted ? Math.sqrt(1 / line.leverage) : null,
  };
}
