import type { Command } from 'commander';
import { DEFAULT_SCENE } from '../simulation/scene.js';
import { integerIn, numberIn } from './values.js';

/** The flags that `simulate` and `evaluate` share. The defaults are the thesis's night. */
export function addModelFlags(command: Command): Command {
  return command
    .option(
      '--reference-height-km <H>',
      'H of the conductivity profile',
      numberIn('--reference-height-km', 60, 110),
      DEFAULT_SCENE.referenceHeightKm,
    )
    .option(
      '--scale-height-km <ζ>',
      'ζ of the conductivity profile',
      numberIn('--scale-height-km', 0.5, 5),
      DEFAULT_SCENE.scaleHeightKm,
    )
    .option(
      '--seed <n>',
      'of the random numbers',
      integerIn('--seed', 0, 2 ** 32 - 1),
      DEFAULT_SCENE.seed,
    );
}
