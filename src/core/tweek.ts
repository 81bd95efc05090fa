import { fitProfile } from '../physics/profile.js';
import { reflectionHeightKm } from '../physics/waveguide.js';
import type { Inversion } from './contracts.js';
import type { Limits } from './limits.js';
import type { Mode, Tweek } from './solution.js';

function toMode({ n, cutoffHz, cutoffErrorHz }: Inversion['modes'][number]): Mode {
  const heightKm = reflectionHeightKm(n, cutoffHz);
  const heightErrorKm = cutoffErrorHz == null ? null : (heightKm * cutoffErrorHz) / cutoffHz;
  return { n, cutoffHz, heightKm, heightErrorKm };
}

function limitFlags(rangeKm: number, modes: readonly Mode[], limits: Limits): string[] {
  const flags: string[] = [];
  if (rangeKm < limits.minRangeKm || rangeKm > limits.maxRangeKm) flags.push('range-limit');
  const outside = ({ heightKm }: Mode): boolean =>
    heightKm < limits.minHeightKm || heightKm > limits.maxHeightKm;
  if (modes.some(outside)) flags.push('height-limit');
  return flags;
}

/** Adds to an inverter's result what is the same for all: heights, the profile and the verdict. */
export function toTweek(inverter: string, inversion: Inversion, limits: Limits): Tweek {
  const modes = inversion.modes.map(toMode).sort((a, b) => a.n - b.n);
  const flags = [
    ...new Set([...(inversion.flags ?? []), ...limitFlags(inversion.rangeKm, modes, limits)]),
  ];
  return {
    inverter,
    accepted: flags.length === 0,
    flags,
    rangeKm: inversion.rangeKm,
    rangeErrorKm: inversion.rangeErrorKm ?? null,
    modes,
    profile: fitProfile(modes),
  };
}
