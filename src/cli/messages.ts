import { inspect } from 'node:util';
import { messageOf, UsageError } from '../core/errors.js';
import { aboveProgress } from './progress.js';
import { printable } from './printable.js';

/** One line on stderr: stdout is for results. */
export function say(line: string): void {
  aboveProgress(() => process.stderr.write(`${printable(line)}\n`));
}

export function reportError(error: unknown): void {
  say(messageOf(error));
  if (process.argv.includes('--debug')) process.stderr.write(`${inspect(error)}\n`);
}

export function exitCodeFor(error: unknown): number {
  return error instanceof UsageError ? 2 : 1;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
