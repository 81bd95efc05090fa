import { type Command, Option } from 'commander';
import { MODEL_RANGE_KM } from '../../simulation/scene.js';
import type { EvaluateFlags } from '../evaluate-inverter.js';
import { OUTPUT_FORMATS } from '../event-printer.js';
import { addModelFlags } from '../model-flags.js';
import { addStageFlags } from '../stage-flags.js';
import { integerIn, numbersIn } from '../values.js';

export function addEvaluate(program: Command): void {
  const command = program
    .command('evaluate')
    .description("measure an inverter's bias and scatter on noisy copies of a model tweek")
    .option(
      '--ranges-km <list>',
      'ranges of the stroke',
      numbersIn('--ranges-km', MODEL_RANGE_KM.min, MODEL_RANGE_KM.max, 40),
      [500, 1000, 1200, 1500, 2000, 2500, 3000],
    )
    .option(
      '--snrs-db <list>',
      'power of the first 20 ms over that of white noise',
      numbersIn('--snrs-db', -10, 80, 6),
      [8, 14, 30],
    )
    .option('--trials <n>', 'at each range and SNR', integerIn('--trials', 2, 10_000), 100);
  addModelFlags(command)
    .addOption(
      new Option('--format <format>', 'of the results').choices(OUTPUT_FORMATS).default('table'),
    )
    .option('--report <file.html>', 'also write a page with the figure');
  addStageFlags(command, ['inverter', 'limits']).action(async (flags: EvaluateFlags) => {
    const { evaluateInverter } = await import('../evaluate-inverter.js');
    if (!(await evaluateInverter(flags))) process.exitCode = 1;
  });
}
