import { readFileSync } from 'node:fs';
import type { TestContext } from 'vitest';
import { cli, parseLines, runNode } from './cli.js';
import { sharedPath } from './needs.js';

/** The scorer's figures for one of the full-wave reference scenes. */
export async function scoreScene(ctx: TestContext, scene: string, ...flags: string[]) {
  const stem = `data/scenes/${scene}`;
  const named = ['--channels', 'ez,bn,be', '--position', '50.0463,36.290668', '--format', 'ndjson'];
  const { stdout } = await cli('analyze', sharedPath(ctx, `${stem}.wav`), ...named, ...flags);
  const scorer = [sharedPath(ctx, 'tools/score.mjs'), sharedPath(ctx, `${stem}.truth.csv`)];
  return JSON.parse((await runNode(scorer, stdout)).stdout);
}

/** For each tweek that is model-labelled as clear in a real recording, the accepted result or null. */
export async function clearTweeks(ctx: TestContext, name: string, ...flags: string[]) {
  const { stdout } = await cli(
    'analyze',
    sharedPath(ctx, `data/real/${name}`),
    '--format',
    'ndjson',
    ...flags,
  );
  const accepted = parseLines(stdout).filter(({ tweek }) => tweek?.accepted);
  return readFileSync(sharedPath(ctx, 'data/real/labels.csv'), 'utf8')
    .split('\n')
    .map((line) => line.trim().split(','))
    .filter((row) => row[0] === name && row[5] === 'clear')
    .map(
      (row) =>
        accepted.find(({ offsetS }) => Math.abs(offsetS - Number(row[1])) < 0.006)?.tweek ?? null,
    );
}
