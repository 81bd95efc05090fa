import type { Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import type { BackupFlags } from '../service/run-backup.js';
import { stopSignal } from '../service/stop-signal.js';

/** An unset shell variable must not turn into the working folder. */
function folderName(text: string): string {
  if (text.trim() !== '') return text;
  throw new UsageError('BAD_VALUE', '--data is empty; give a value or leave it out.');
}

export function onArchive(command: Command): Command {
  return command
    .option('--data <dir>', 'the data folder (default: ~/.local/share/tweekscope)', folderName)
    .addHelpText('after', '\nIf DATABASE_URL is set, that database is used instead.');
}

export function addBackup(program: Command): void {
  onArchive(program.command('backup'))
    .description('write the whole archive to one file, whether or not the service runs')
    .argument('<file>', 'a file that does not exist yet')
    .action(async (file: string, flags: BackupFlags) => {
      const signal = stopSignal();
      const { runBackup } = await import('../service/run-backup.js');
      await runBackup(file, flags, signal);
    });
}
