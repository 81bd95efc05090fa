import type { Command } from 'commander';
import { integerIn, numberIn } from './values.js';

/** The ranges over which a flat guide is a fair picture. */
export const MODEL_RANGE_KM = { min: 100, max: 10_000 };

/** The flags that `simulate` and `evaluate` share. The defaults are the thesis's night. */
export function addModelFlags(command: Command): Command {
  return command
    .option(
      '--reference-height-km <H>',
      'H of the conductivity profile',
      numberIn('--reference-height-km', 60, 110),
      88,
    )
    .option(
      '--scale-height-km <ζ>',
      'ζ of the conductivity profile',
      numberIn('--scale-height-km', 0.5, 5),
      1.67,
    )
    .option('--seed <n>', 'of the random numbers', integerIn('--seed', 0, 2 ** 32 - 1), 1);
}
