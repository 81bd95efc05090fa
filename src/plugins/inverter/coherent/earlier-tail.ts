import { LIGHT_KM_PER_S, type Tail } from '../../../plugin.js';
import type { Refined } from './refine.js';

const WINDOW_S = 0.01;
const SHORTEST_WINDOW_S = 0.005;
const GAP_S = 0.0005;
/** So many travel times after the arrival a mode has come down near its cut-off. */
const START_TRAVELS = 0.6;
/** Tones are tried in steps up from the cut-off: further for an earlier tail, which may be young. */
const STEP_HZ = 130;
const STEPS = { own: 4, earlier: 7 };
const STRONG_SHARE = 0.15;
const MIN_RISE = 2.5;

/** The power of a tone in the combined channels, under a bell-shaped window. */
function tonePower(
  tail: Tail,
  weights: Float64Array,
  from: number,
  length: number,
  hz: number,
): number {
  const rad = (2 * Math.PI * hz) / tail.sampleRateHz;
  const [cos, sin] = [Math.cos(rad), -Math.sin(rad)];
  let [totalRe, totalIm] = [0, 0];
  tail.channels.forEach((samples, c) => {
    let re = weights[2 * c];
    let im = weights[2 * c + 1];
    if (re === 0 && im === 0) return;
    for (let i = 0; i < length && from + i < samples.length; i++) {
      const along = (4 * i * (length - i)) / (length * length);
      const value = along * along * samples[from + i];
      totalRe += value * re;
      totalIm += value * im;
      const nextRe = re * cos - im * sin;
      im = re * sin + im * cos;
      re = nextRe;
    }
  });
  return totalRe ** 2 + totalIm ** 2;
}

/**
 * Whether all the strong modes were ringing before the arrival. An atmospheric that crosses an older
 * tail, or a steady tone, then passes for a tweek at quite another range.
 */
export function rangBefore(fit: Refined, tail: Tail, weights: Float64Array): boolean {
  const { sampleRateHz, arrivalSample } = tail;
  const end = Math.floor(arrivalSample - GAP_S * sampleRateHz);
  const length = Math.min(end, Math.round(WINDOW_S * sampleRateHz));
  if (length < SHORTEST_WINDOW_S * sampleRateHz) return false;

  const startS = Math.max(GAP_S, (START_TRAVELS * fit.rangeKm) / LIGHT_KM_PER_S);
  const start = Math.round(arrivalSample + startS * sampleRateHz);
  const rises = ({ cutoffHz }: Refined['tracks'][number]): boolean => {
    const power = (from: number, steps: number): number =>
      Math.max(
        ...Array.from({ length: steps }, (_, k) =>
          tonePower(tail, weights, from, length, cutoffHz + k * STEP_HZ),
        ),
      );
    return power(start, STEPS.own) > MIN_RISE * power(end - length, STEPS.earlier);
  };
  return !fit.tracks.filter(({ snr }) => snr > STRONG_SHARE * fit.snr).some(rises);
}
