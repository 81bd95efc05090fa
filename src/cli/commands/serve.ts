import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import { DEFAULT_HOST, DEFAULT_PORT } from '../service/defaults.js';
import type { ServeFlags } from '../service/run-serve.js';
import { stopSignal } from '../service/stop-signal.js';
import { addStageFlags, ANALYSIS_STAGES } from '../stage-flags.js';
import { integerIn } from '../values.js';

const LINGER_MS = 100;

/** An unset shell variable must not turn into every interface, or the working folder. */
function nonEmpty(flag: string): (text: string) => string {
  return (text) => {
    if (text.trim() !== '') return text;
    throw new UsageError('BAD_VALUE', `${flag} is empty; give a value or leave it out.`);
  };
}

export function addServe(program: Command): void {
  const workers = Math.min(4, Math.max(1, availableParallelism() - 1));
  const command = program
    .command('serve')
    .description('keep an archive and serve it over GraphQL')
    .option(
      '--data <dir>',
      'the data folder (default: ~/.local/share/tweekscope)',
      nonEmpty('--data'),
    )
    .option('--host <host>', 'the address to listen on', nonEmpty('--host'), DEFAULT_HOST)
    .option(
      '--port <n>',
      'the port; 0 picks a free one',
      integerIn('--port', 0, 65_535),
      DEFAULT_PORT,
    )
    .option('--demo', 'serve a simulated night, by default from a data folder of its own')
    .option('--workers <n>', 'threads that analyse', integerIn('--workers', 1, 64), workers);
  addStageFlags(command, ANALYSIS_STAGES).action(async (flags: ServeFlags) => {
    const signal = stopSignal();
    // Loaded only now, so that other commands pay for neither the database nor the server.
    const { runServe } = await import('../service/run-serve.js');
    await runServe(flags, signal).finally(() => {
      // A plugin's timer or a dead connection must not keep a stopped service alive.
      setTimeout(() => process.exit(), LINGER_MS).unref();
    });
  });
}
