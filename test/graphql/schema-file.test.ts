import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runNode, scratch } from '../support/cli.js';
import { needs } from '../support/needs.js';
import { ROOT } from '../support/service.js';

const file = scratch();
const committed = readFileSync(`${ROOT}/schema.graphql`, 'utf8');
const check = (folder: string) =>
  runNode([`${ROOT}/scripts/schema.mjs`, '--check', `--in=${folder}`]);

test('schema.graphql is the schema that is served, and has never been broken', async () => {
  expect(await check(ROOT)).toMatchObject({ code: 0, stderr: '' });
});

test('a field that an earlier commit had and the service lacks fails the check', async (ctx) => {
  const git = (...args: string[]) =>
    execFileSync('git', [
      '-C',
      file(''),
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.org',
      ...args,
    ]);
  try {
    git('init', '-q');
  } catch {
    needs(ctx, false, 'needs git');
  }
  for (const text of [
    committed.replace('type Tweek {', 'type Tweek {\n  colour: String'),
    committed,
  ]) {
    git('add', file('schema.graphql', text));
    git('commit', '-qm', 'schema');
  }
  expect(await check(file(''))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Tweek.colour was removed'),
  });
});
