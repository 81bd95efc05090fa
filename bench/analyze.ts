import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { random, strokesEvery, synthesise } from '../test/support/signals.js';
import { wavBytes } from '../test/support/wav.js';
import { measureCommand, verdict } from './measure.js';

const HEADER_BYTES = 44;

/** A minute of urban night whose hum ends in the phase it began with, so that it can repeat. */
function minuteOfNight(): Buffer {
  const { uniform } = random(1);
  const strokes = strokesEvery(1, 0.2, 59.5).map(({ timeS }) => ({
    timeS: timeS + 0.5 * uniform(),
    rangeKm: 500 + 2500 * uniform(),
    bearingDeg: 360 * uniform(),
  }));
  const mainsHz = (timeS: number): number => 50 + 0.03 * Math.sin((2 * Math.PI * timeS) / 20);
  return wavBytes(synthesise({ durationS: 60, strokes, mainsHz, transmitters: true, noise: 1e-4 }));
}

function writeRepeated(file: string, minute: Buffer, minutes: number): void {
  const samples = minute.subarray(HEADER_BYTES);
  const header = Buffer.from(minute.subarray(0, HEADER_BYTES));
  header.writeUInt32LE(HEADER_BYTES - 8 + minutes * samples.length, 4);
  header.writeUInt32LE(minutes * samples.length, 40);
  writeFileSync(file, header);
  for (let i = 0; i < minutes; i++) appendFileSync(file, samples);
}

/** Speed and memory of `analyze`: three channels, 48 kHz, hum, transmitters, a tweek a second. */
export async function benchAnalyze(): Promise<void> {
  const folder = mkdtempSync(path.join(tmpdir(), 'tweekscope-bench-'));
  const file = path.join(folder, 'night.wav');
  const minute = minuteOfNight();
  const peaksMb: number[] = [];
  try {
    for (const minutes of [6, 60]) {
      writeRepeated(file, minute, minutes);
      const flags = ['--channels', 'ez,bn,be', '--position', '50,36', '--format', 'ndjson'];
      const { cpuS, wallS, peakMb, summary } = await measureCommand(['analyze', file, ...flags]);
      const speed = (60 * minutes) / cpuS;
      console.log(`       ${summary} (${wallS.toFixed(1)} s on the clock)`);
      verdict(
        `${minutes} min: ${speed.toFixed(0)}× real time in processor time (goal 30×)`,
        speed >= 30,
      );
      verdict(`${minutes} min: ${peakMb.toFixed(0)} MB at the peak (goal under 300)`, peakMb < 300);
      peaksMb.push(peakMb);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  const growth = peaksMb[1] / peaksMb[0];
  verdict(
    `an hour takes ${growth.toFixed(2)}× the memory of six minutes (goal 1, within the collector's 10 % swing)`,
    growth <= 1.1,
  );
}
