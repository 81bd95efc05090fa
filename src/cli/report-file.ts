import { access, constants, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { UsageError } from '../core/errors.js';
import { unwritable } from '../formats/file-errors.js';
import { say } from './messages.js';

/** Fails before the work, not after it. The ending keeps `--report *.wav` off a recording. */
export async function checkReportPath(path: string): Promise<void> {
  if (!/\.html?$/i.test(path)) {
    throw new UsageError(
      'BAD_VALUE',
      `--report would overwrite "${path}" with a web page; give a name that ends in .html.`,
    );
  }
  await access(dirname(path), constants.W_OK).catch((error: unknown) => {
    throw unwritable(path, error);
  });
}

export async function writeReport(path: string, html: string): Promise<void> {
  await writeFile(path, html).catch((error: unknown) => {
    throw unwritable(path, error);
  });
  say(`Wrote ${path}.`);
}
