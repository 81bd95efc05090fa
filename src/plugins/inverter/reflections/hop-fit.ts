import { dot, leastSquares, standardError, sum } from '../../../plugin.js';
import type { Pulse } from './pulses.js';
import { type Geometry, hopDelayS } from './sky-waves.js';

export interface HopFit extends Geometry {
  readonly rangeErrorKm: number;
  readonly heightErrorKm: number;
  /** How far the height would move if the range were wrong. */
  readonly heightPerRange: number;
  /** The numbers of the hops that were found. */
  readonly hops: readonly number[];
  /** The rms distance of their pulses from the fit, in units of their errors. */
  readonly misfitSigmas: number;
  /** The logarithm of its likelihood, against pulses that fall at random. */
  readonly evidence: number;
}

const MIN_HOPS = 3;
/** The peak of a pulse trails its arrival by about this. */
const LAG_S = { usual: 35e-6, error: 30e-6 };
/** A pulse this soon after the arrival is bent by the ground wave. */
const CLEAR_S = 300e-6;
/** Noise moves a peak by its width over its amplitude SNR; each reflection reshapes it a little too. */
const TIMING_S = { width: 40e-6, least: 3e-6 };
const MATCH_S = 60e-6;
/** ln of the spacing of the pulses over their errors: what a hop that meets one is worth. */
const EVIDENCE_PER_HOP = 4;
const GRID = { heightsKm: [55, 110], heightStepKm: 0.5, rangesKm: [60, 3600], rangeRatio: 1.05 };
const ROUNDS = 5;

interface Match {
  readonly hop: number;
  readonly pulse: Pulse;
}

/** The hops that meet a pulse, up to the first that meets none, and how closely they do. */
function matchHops(
  pulses: readonly Pulse[],
  delayOf: (hop: number) => number,
): { matches: Match[]; score: number } {
  const matches: Match[] = [];
  let score = 0;
  for (let hop = 1, next = 0; next < pulses.length; hop++) {
    const dueS = delayOf(hop);
    if (dueS < CLEAR_S) continue;
    for (; next < pulses.length && pulses[next].delayS < dueS - MATCH_S; next++) score -= 0.25;
    const miss = next < pulses.length ? (pulses[next].delayS - dueS) / MATCH_S : Infinity;
    if (miss <= 1) {
      score += 1 - miss * miss;
      matches.push({ hop, pulse: pulses[next++] });
    } else if (!(dueS < CLEAR_S + 2 * MATCH_S)) {
      break;
    }
  }
  return { matches, score };
}

/** Least squares in range, height and the lag, whose usual value counts as one more measurement. */
function refine(pulses: readonly Pulse[], start: Geometry, curved: boolean): HopFit | null {
  let [{ rangeKm, heightKm }, lagS] = [start, LAG_S.usual];
  let fit: HopFit | null = null;
  for (let round = 0; round < ROUNDS; round++) {
    const at = { rangeKm, heightKm };
    const dueS = (hop: number, geometry = at): number => lagS + hopDelayS(hop, geometry, curved);
    const { matches } = matchHops(pulses, dueS);
    if (matches.length < MIN_HOPS) return null;
    const errorS = ({ pulse }: Match): number =>
      Math.hypot(TIMING_S.least, TIMING_S.width / Math.sqrt(pulse.snr));
    const column = (of: (match: Match) => number, forLag: number): Float64Array =>
      Float64Array.of(...matches.map((match) => of(match) / errorS(match)), forLag / LAG_S.error);
    const slope = (name: keyof Geometry, stepKm = 0.01): Float64Array =>
      column(
        ({ hop }) => (dueS(hop, { ...at, [name]: at[name] + stepKm }) - dueS(hop)) / stepKm,
        0,
      );
    const [byRange, byHeight, byLag] = [slope('rangeKm'), slope('heightKm'), column(() => 1, 1)];
    const misses = column(({ hop, pulse }) => pulse.delayS - dueS(hop), LAG_S.usual - lagS);
    const { weights, residuals } = leastSquares([byRange, byHeight, byLag], misses);
    [rangeKm, heightKm, lagS] = [rangeKm + weights[0], heightKm + weights[1], lagS + weights[2]];
    if (!(rangeKm > 0 && heightKm > 0)) return null;
    const misfitSigmas = Math.sqrt(dot(residuals, residuals) / (matches.length - 2));
    fit = {
      rangeKm,
      heightKm,
      rangeErrorKm: Math.max(1, misfitSigmas) * standardError(byRange, [byHeight, byLag]),
      heightErrorKm: Math.max(1, misfitSigmas) * standardError(byHeight, [byRange, byLag]),
      heightPerRange: -leastSquares([byHeight, byLag], byRange).weights[0],
      hops: matches.map(({ hop }) => hop),
      misfitSigmas,
      // The logarithm forgives one stray pulse more than z²/2 would.
      evidence:
        EVIDENCE_PER_HOP * matches.length - sum(residuals.map((z) => 2 * Math.log1p((z * z) / 4))),
    };
  }
  return fit;
}

/** The best fit for each way of numbering the pulses, best first. */
export function fitHops(all: readonly Pulse[], curved: boolean): HopFit[] {
  const pulses = all.filter(({ delayS }) => delayS > CLEAR_S - MATCH_S);
  if (pulses.length < MIN_HOPS) return [];
  const starts = new Map<number, Geometry & { score: number }>();
  const { rangesKm, rangeRatio, heightsKm, heightStepKm } = GRID;
  for (let rangeKm = rangesKm[0]; rangeKm < rangesKm[1]; rangeKm *= rangeRatio) {
    for (let heightKm = heightsKm[0]; heightKm < heightsKm[1]; heightKm += heightStepKm) {
      const at = { rangeKm, heightKm };
      const { matches, score } = matchHops(
        pulses,
        (hop) => LAG_S.usual + hopDelayS(hop, at, curved),
      );
      if (matches.length < MIN_HOPS) continue;
      const numbering = matches[1].hop - pulses.indexOf(matches[1].pulse);
      if (score > (starts.get(numbering)?.score ?? 0)) starts.set(numbering, { ...at, score });
    }
  }
  return [...starts.values()]
    .flatMap((start) => refine(pulses, start, curved) ?? [])
    .sort((a, b) => b.evidence - a.evidence);
}
