import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { verdict } from './measure.js';

const GOAL_MS = 5;

/** The processor time that each built-in inverter takes for a tweek in three channels at 48 kHz. */
export async function benchInverters(): Promise<void> {
  const script = path.join(import.meta.dirname, 'time-inverters.mjs');
  const { stdout } = await promisify(execFile)(process.execPath, [script]);
  for (const { name, ms, count, isDefault } of JSON.parse(stdout)) {
    const figure = `${name}: ${ms.toFixed(1)} ms a record, over ${count} tweeks`;
    if (isDefault) verdict(`${figure} (goal ${GOAL_MS})`, ms <= GOAL_MS);
    else console.log(`       ${figure}`);
  }
}
