import { type FileHandle, open, rm, stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { TweekscopeError, UsageError } from '../core/errors.js';
import { csvLine } from '../formats/csv.js';
import { unwritable } from '../formats/file-errors.js';
import {
  encodeWavFrames,
  encodeWavHeader,
  FULL_SCALE_COUNTS,
  WAV_LIMIT_BYTES,
  wavFileBytes,
  type WavShape,
} from '../formats/wav-writer.js';
import type { Scene } from '../simulation/scene.js';
import { simulateScene, type TrueStroke } from '../simulation/scene-stream.js';
import { plural, say } from './messages.js';
import { startProgress } from './progress.js';

/** Wait's h′ and β stay empty: the model's profile is another. */
const TRUTH_HEADER =
  'time_s,range_km,bearing_deg,latitude,longitude,h1_km,h2_km,h3_km,h4_km,h5_km,h_prime_km,beta_per_km,cell,peak_counts';
/** Cells are named by letter. */
export const MAX_CELLS = 26;

function truthLine(stroke: TrueStroke): string {
  const { timeS, rangeKm, bearingDeg, location, heightsKm, cell, peak } = stroke;
  const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));
  return csvLine([
    rounded(timeS, 6),
    rounded(rangeKm, 1),
    rounded(bearingDeg, 2),
    rounded(location.latitude, 4),
    rounded(location.longitude, 4),
    ...heightsKm.map((km) => rounded(km, 3)),
    null,
    null,
    cell === null ? null : String.fromCharCode('A'.charCodeAt(0) + cell),
    Math.round(peak * FULL_SCALE_COUNTS),
  ]);
}

/** Fails before anything is written if a file is in the way or the disk has no room. */
async function checkRoom(paths: string[], bytes: number, force: boolean): Promise<void> {
  let freed = 0;
  for (const path of paths) {
    const old = await stat(path).catch(() => null);
    if (old && !old.isFile()) {
      throw new TweekscopeError('UNWRITABLE', `${path} is not a file; choose another name.`);
    }
    if (old && !force) {
      throw new TweekscopeError('EXISTS', `${path} exists; choose another name, or add --force.`);
    }
    freed += old?.size ?? 0;
  }
  const disk = await statfs(dirname(paths[0])).catch((error: unknown) => {
    throw unwritable(paths[0], error);
  });
  if (bytes > disk.bavail * disk.bsize + freed) {
    throw new TweekscopeError(
      'UNWRITABLE',
      `${paths[0]} needs ${Math.ceil(bytes / 1e6)} MB, more than its disk has free; shorten --duration-s or make room.`,
    );
  }
}

/** Returns the number of strokes. */
async function writeScene(
  [wav, truth]: FileHandle[],
  shape: WavShape,
  scene: Scene,
): Promise<number> {
  const progress = startProgress('simulate', shape.frameCount);
  let [frames, count] = [0, 0];
  try {
    await wav.appendFile(encodeWavHeader(shape));
    await truth.appendFile(`${TRUTH_HEADER}\n`);
    for (const { channels, strokes } of simulateScene(scene)) {
      await wav.appendFile(encodeWavFrames(channels));
      for (const stroke of strokes) await truth.appendFile(`${truthLine(stroke)}\n`);
      count += strokes.length;
      progress.update((frames += channels[0].length));
    }
  } finally {
    progress.stop();
  }
  return count;
}

function analyzeCommand(path: string, { fields, position }: Scene): string {
  const plain = path.startsWith('-') ? `./${path}` : path;
  const quoted = /^[\w./-]+$/.test(plain) ? plain : `'${plain.replaceAll("'", "'\\''")}'`;
  const place = fields.length === 3 ? ` --position ${position.latitude},${position.longitude}` : '';
  return `tweekscope analyze ${quoted} --channels ${fields.join(',')}${place} --set inverter.guide=flat`;
}

/** Runs `tweekscope simulate`. */
export async function simulateFile(path: string, scene: Scene, force: boolean): Promise<void> {
  if (!/\.wav$/i.test(path)) {
    throw new UsageError('BAD_VALUE', `"${path}" would be a WAV file; end its name in .wav.`);
  }
  const { sampleRateHz, durationS, fields } = scene;
  const frameCount = Math.round(durationS * sampleRateHz);
  const shape = { sampleRateHz, channelCount: fields.length, frameCount };
  const paths = [path, path.replace(/\.wav$/i, '.truth.csv')];
  await checkRoom(paths, wavFileBytes(shape), force);

  const files: FileHandle[] = [];
  try {
    for (const each of paths) files.push(await open(each, force ? 'w' : 'wx'));
    const count = await writeScene(files, shape, scene);
    say(`Wrote ${path} (${durationS} s, ${plural(count, 'stroke')}) and its truth, ${paths[1]}.`);
  } catch (error) {
    // Half a recording would be mistaken for a whole one.
    await Promise.all(files.map((_, i) => rm(paths[i], { force: true })));
    throw unwritable(paths[files.length] ?? path, error);
  } finally {
    await Promise.all(files.map((file) => file.close()));
  }
  if (wavFileBytes(shape) > WAV_LIMIT_BYTES) {
    say('It is over 4 GiB: tweekscope reads it whole, but other programs may stop short.');
  }
  say("The model's guide is flat, so analyse it with:");
  say(`  ${analyzeCommand(path, scene)}`);
}
