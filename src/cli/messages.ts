import { inspect } from 'node:util';
import { messageOf, UsageError } from '../core/errors.js';

/** File names and plugins' words must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** One line on stderr: stdout is for results. */
export function say(line: string): void {
  // On a terminal the line takes the place of any progress bar, which then draws itself again.
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(line)}\n`);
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
