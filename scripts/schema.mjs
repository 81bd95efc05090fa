// Writes schema.graphql from the built service, but never with a change that would break a client.
// With `--check` it writes nothing, and fails unless the file is up to date and has broken nothing
// in any of its earlier commits.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSchema, findBreakingChanges, lexicographicSortSchema, printSchema } from 'graphql';

const FILE = 'schema.graphql';
const { schema } = await import(new URL('../dist/graphql/schema.js', import.meta.url));
const folder = process.argv.find((arg) => arg.startsWith('--in='))?.slice(5);
process.chdir(folder ?? fileURLToPath(new URL('..', import.meta.url)));

const git = (...args) => execFileSync('git', args, { encoding: 'utf8', stdio: 'pipe' });
const commits = existsSync('.git') ? git('log', '--format=%H', '--diff-filter=AM', '--', FILE) : '';
const kept = existsSync(FILE) ? readFileSync(FILE, 'utf8') : null;
const earlier = commits
  .split('\n')
  .filter(Boolean)
  .map((commit) => git('show', `${commit}:${FILE}`));
const text = `${printSchema(lexicographicSortSchema(schema))}\n`;

const breaks = [...earlier, ...(kept ? [kept] : [])].flatMap((old) =>
  findBreakingChanges(buildSchema(old), buildSchema(text)).map(({ description }) => description),
);
if (breaks.length > 0) {
  console.error(`This schema would break clients:\n${[...new Set(breaks)].join('\n')}`);
  process.exitCode = 1;
} else if (!process.argv.includes('--check')) {
  writeFileSync(FILE, text);
} else if (text !== kept) {
  console.error(`${FILE} is out of date; run "npm run schema" and commit it.`);
  process.exitCode = 1;
}
