import { random } from '../signals.js';
import { modeHeightKm, type Path } from './reflection.js';
import { waveforms } from './waveforms.js';

/**
 * A mid-latitude night: any heading, and the usual spread of ionosphere, dip and ground. The
 * `coherent` inverter was fitted to seeds 0 to 63, so it must be judged on others.
 */
export function randomPath(seed: number): Path {
  const { uniform } = random(1000 + 77 * seed);
  const dipDeg = 45 + 33 * uniform();
  return {
    hPrimeKm: 80 + 7 * uniform(),
    betaPerKm: 0.5 + 0.45 * uniform(),
    dipDeg,
    headingDeg: (seed * 137.508) % 360,
    fieldUt: 44 + (dipDeg - 45) / 3,
    groundSiemensPerM: 10 ** (-2.3 + 1.3 * uniform()),
  };
}

export interface SolvedStroke {
  rangeKm: number;
  heightsKm: number[];
  /** ez, the magnetic field across the path, and along it. */
  fields: Float32Array[];
}

export function solvePath(path: Path, rangesKm: number[]): SolvedStroke[] {
  const heightsKm = [1, 2, 3].map((n) => modeHeightKm(path, n));
  return waveforms(path, rangesKm).map((fields, i) => ({
    rangeKm: rangesKm[i],
    heightsKm,
    fields,
  }));
}
