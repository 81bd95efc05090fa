import type { Command } from 'commander';
import type { BackupFlags } from '../service/run-backup.js';
import { stopSignal } from '../service/stop-signal.js';
import { onArchive } from './backup.js';

export function addRestore(program: Command): void {
  onArchive(program.command('restore'))
    .description('fill an empty archive from a backup')
    .argument('<file>', 'a file that backup wrote')
    .action(async (file: string, flags: BackupFlags) => {
      const signal = stopSignal();
      const { runRestore } = await import('../service/run-backup.js');
      await runRestore(file, flags, signal);
    });
}
