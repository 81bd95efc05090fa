import { Vector } from '../../../plugin.js';
import type { Track } from './tracks.js';
import { pointNoise } from './track-noise.js';

const SINES = { from: 0.39, to: 0.55 };
/** What is assumed where the tail is too faint to tell, and how far that may be out. */
const USUAL_MIXING = 0.36;
const MIXING_SPREAD = 0.15;

/**
 * The amplitude of the other circular polarisation over that of the tail's own, midway down the first
 * two modes. It runs from 0.1 for a wave that travels west to 0.7 for one that travels east.
 */
export function measureMixing(tracks: readonly Track[], opposites: readonly Track[]): number {
  let total = USUAL_MIXING / MIXING_SPREAD ** 2;
  let worth = MIXING_SPREAD ** -2;
  tracks.forEach(({ mode: { n, sine }, values }, m) => {
    if (n > 2 || values.length < 3) return;
    const isMidway = Vector.from(
      sine.view().map((each) => +(each >= SINES.from && each <= SINES.to)),
    );
    const worths = isMidway.over(pointNoise(values));
    const { re, im } = opposites[m].values.dot(values.weighed(worths));
    const snr = values.powers().dot(worths) - isMidway.sum();
    if (!(snr > 1)) return;
    // The modes differ by about 0.05 however strong they are.
    const weight = 1 / (1.5 / snr + 0.05 ** 2);
    total += weight * Math.min(1, Math.hypot(re, im) / snr);
    worth += weight;
  });
  return total / worth;
}
