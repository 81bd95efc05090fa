import { mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { BIN, cli, parseLines, runNode, scratch } from '../support/cli.js';
import { strokesEvery, synthesise } from '../support/signals.js';
import { chunk, wavBytes } from '../support/wav.js';

const file = scratch();
const strokes = [
  ...strokesEvery(0.2, 0.1, 0.75, { bearingDeg: 250 }),
  { timeS: 0.95, reflection: 0 },
];
const bytes = wavBytes(synthesise({ durationS: 1.1, strokes, noise: 5e-5 }));
const night = file('night.wav', bytes);
const NAMED = [
  '--channels',
  'ez,bn,be',
  '--position',
  '50.0463,36.290668',
  '--set',
  'inverter.guide=flat',
];

const events = async (...args: string[]) =>
  parseLines((await cli('analyze', ...args, '--format', 'ndjson')).stdout);

test('NDJSON has a line for each atmospheric, with every field', async () => {
  const lines = await events(night, ...NAMED, '--start', '2014-08-18T21:00:00');
  expect(lines).toHaveLength(5);
  const number = expect.any(Number);
  expect(lines[0]).toMatchObject({
    file: night,
    offsetS: expect.closeTo(0.1, 3),
    time: `2014-08-18T21:00:0${lines[0].offsetS.toFixed(6)}Z`,
    clipped: false,
    bearingDeg: expect.closeTo(250, 0),
    bearingAmbiguous: false,
    location: { latitude: number, longitude: number },
    tweek: { accepted: true, flags: [], rangeKm: expect.closeTo(1200, -2), rangeErrorKm: number },
  });
  expect(lines[0].tweek.modes[0]).toEqual({
    n: 1,
    cutoffHz: number,
    heightKm: expect.closeTo(88, 0),
    heightErrorKm: number,
  });
  expect(lines[4]).toMatchObject({ tweek: null, location: null });
});

test('with no flags it measures, and guesses neither bearing nor time', async () => {
  const [first] = await events(night);
  expect(first).toMatchObject({
    time: null,
    bearingDeg: null,
    location: null,
    tweek: { accepted: true },
  });
});

test('a channel list and a position may start with a minus', async () => {
  const [first] = await events(night, '--channels', '-ez,bn,be', '--position', '-46.9,37.8');
  expect(first.bearingDeg).toBeCloseTo(70, 0);
});

test('threads change nothing', async () => {
  const [one, two, three] = await Promise.all(
    ['1', '2', '3'].map((n) => events(night, night, ...NAMED, '--threads', n)),
  );
  expect(one).toHaveLength(10);
  expect([two, three]).toEqual([one, one]);
});

/** More than the batches that may be under way, with hum and with strokes that clip. */
const long = file(
  'long.wav',
  wavBytes(
    synthesise({
      durationS: 40,
      strokes: strokesEvery(0.7, 0.3, 39.5, { peak: 1.5 }),
      mainsHz: () => 50,
    }),
  ),
);
const onThreads = (...args: string[]) =>
  Promise.all(
    ['1', '2'].map((n) =>
      cli('analyze', long, ...NAMED, '--format', 'ndjson', ...args, '--threads', n),
    ),
  );

test('a long recording is the same on two threads', async () => {
  const [one, two] = await onThreads();
  expect(parseLines(one.stdout).filter(({ clipped }) => clipped)).toHaveLength(57);
  expect(two).toEqual(one);
});

test.each([
  ['conditioner', 'samples', '[]'],
  ['detector', '[{ sample: count - 1 }]', '[]'],
])('a %s that fails midway gives the same on two threads', async (kind, result, rest) => {
  const plugin = file(
    `${kind}.mjs`,
    `export default { kind: '${kind}', name: 'tired', version: '1.0.0', create() {
      let count = 0;
      const process = (samples) => {
        if ((count += samples[0].length) > 500_000) throw new Error('enough');
        return ${result};
      };
      return { process, flush: () => ${rest} };
    } }`,
  );
  const [one, two] = await onThreads('--plugin', plugin, `--${kind}`, 'tired');
  expect(one).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`${kind} "tired" failed: enough`),
  });
  expect(parseLines(one.stdout).length).toBeGreaterThan(5);
  expect(two).toEqual(one);
});

test('the table and the CSV go to stdout, and the summary to stderr', async () => {
  const table = await cli('analyze', night, ...NAMED);
  expect(table.stdout.match(/ tweek$/gm)).toHaveLength(4);
  expect(table.stderr).toMatch(
    /^1 file, 1.1 s: 5 atmospherics, 4 tweeks accepted, 0 doubtful. Median h1: 8[78].\d\d km.\n$/,
  );
  const [header, ...rows] = (await cli('analyze', night, ...NAMED, '--format', 'csv')).stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(rows.map((row) => row.length)).toEqual(strokes.map(() => header.length));
  expect(Number(rows[0][header.indexOf('h1_km')])).toBeCloseTo(88, 0);
});

test('an outside plugin is listed and run, on threads too', async () => {
  const plugin = file(
    'mine.mjs',
    `import { z } from ${JSON.stringify(BIN.replace('cli/main', 'plugin'))};
     export default [{ kind: 'inverter', name: 'my-method', version: '1.0.0',
       options: z.object({ km: z.number().default(1), label: z.string().optional() }),
       invert: (record, { km }) => ({ rangeKm: km, modes: [{ n: 1, cutoffHz: 1700 }] }) }];`,
  );
  const { stdout } = await cli('plugins', '--plugin', plugin);
  expect(stdout).toMatch(/my-method 1.0.0\n +inverter.km=NUMBER +\(default: 1\)/);
  expect(stdout).toMatch(/umov-poynting [\d.]+ \(default\)/);
  const set = ['--set', 'inverter.km=1234', '--set', 'inverter.label=7'];
  const [first] = await events(
    night,
    '--plugin',
    plugin,
    '--inverter',
    'my-method',
    ...set,
    '--threads',
    '2',
  );
  expect(first.tweek).toMatchObject({ inverter: 'my-method', accepted: true, rangeKm: 1234 });
});

test('a plugin that throws fails its records and the exit code, and says so once', async () => {
  const plugin = file(
    'bad.mjs',
    `export default { kind: 'inverter', name: 'bad', version: '1.0.0', invert() { throw new Error('oops') } }`,
  );
  const { code, stderr } = await cli('analyze', night, '--plugin', plugin, '--inverter', 'bad');
  expect(code).toBe(1);
  expect(stderr).toMatch(/^[^\n]*inverter "bad" failed: oops\n[^\n]*5 failed.\n$/);
});

test.each([
  [[file('missing.wav')], 1, /missing.wav does not exist; check the path/],
  [[file('empty.wav', '')], 1, /empty.wav is empty/],
  [
    [file('text.wav', 'not a recording at all')],
    1,
    /text.wav is not a recording in a known format; convert/,
  ],
  [[file('head.wav', bytes.subarray(0, 36))], 1, /ends before its samples begin/],
  [[file('slow.wav', wavBytes([[0]], { rateHz: 4000 }))], 1, /sampled at 4000 Hz/],
  [
    [night, '--channels', 'ez,bn'],
    1,
    /has 3 channels but .* names 2 \(ez,bn\); name one per channel/,
  ],
  [[night, '--channels', 'ez,bn,bw'], 2, /"bw" is not a channel name; use ez/],
  [[night, '--delays-us', '0,0,1'], 2, /add --channels/],
  [[night, '--inverter', 'magic'], 2, /no inverter named "magic"; choose from .*multimode/],
  [[night, '--set', 'inverter.magic=1'], 2, /no option "magic"; choose from guide/],
  [[night, '--set', 'detector.snrDb=loud'], 2, /refuses snrDb="loud"/],
  [[night, '--set', 'magic.a=1'], 2, /names no stage/],
  [[night, '--set', 'guide'], 2, /STAGE.OPTION=VALUE/],
  [[night, '--preset', 'magic'], 2, /refuses preset="magic"/],
  [[night, '--plugin', file('missing.js')], 1, /neither a file nor an installed package/],
  [[night, '--plugin', file('broken.mjs', 'export {')], 1, /broken.mjs did not load/],
  [[night, '--position', '50,05,36,29'], 2, /decimal points/],
  [[night, '--position', '120,36'], 2, /not on Earth/],
  [[night, '--start', 'tonight'], 2, /not a time/],
  [[night, night, '--start', '2014-08-18'], 2, /--start fits one recording/],
  [[night, '--threads', '0'], 2, /whole number from 1/],
  [[night, '--format', 'xml'], 2, /table, csv, ndjson/],
  [[night, '--report', night], 2, /ends in .html/],
  [[night, '--report', file('no/such.html')], 1, /folder does not exist/],
])('bad input gets one line (%#)', async (args, exitCode, why) => {
  const { code, stdout, stderr } = await cli('analyze', ...args);
  expect(stderr).toMatch(why);
  expect([code, stdout, stderr.trim().split('\n').length]).toEqual([exitCode, '', 1]);
});

test('--debug adds the stack', async () => {
  expect((await cli('analyze', file('missing.wav'), '--debug')).stderr).toMatch(/\n +at /);
});

test('silence gives no events and exit 0', async () => {
  const silence = file(
    'silence.wav',
    wavBytes([new Float32Array(96_000)], { after: [chunk('note', Buffer.alloc(4))] }),
  );
  expect(await cli('analyze', silence, '--format', 'ndjson')).toMatchObject({
    code: 0,
    stdout: '',
  });
});

test('one bad file in a folder is reported, and the rest are analysed', async () => {
  mkdirSync(file('folder/later'), { recursive: true });
  const good = [file('folder/a.wav', bytes), file('folder/later/c.WAV', bytes)];
  for (const name of ['b.wav', '._a.wav', 'notes.txt']) file(`folder/${name}`, 'junk');
  const { code, stdout, stderr } = await cli('analyze', file('folder'), '--format', 'ndjson');
  expect(code).toBe(1);
  expect([...new Set(parseLines(stdout).map((event) => event.file))]).toEqual(good);
  expect(stderr).toMatch(/^[^\n]*skipped 1 file [^\n]*\n[^\n]*b.wav is not[^\n]*\n2 files/);
});

test('analyze loads neither the database, the server nor decoders that it does not need', async () => {
  const log = file('modules.log', '');
  const hooks = `import { appendFileSync } from 'node:fs';
    export function load(url, context, next) { appendFileSync(${JSON.stringify(log)}, url + '\\n'); return next(url, context); }`;
  const register = `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`;
  file('hooks.mjs', hooks);
  expect(
    (await runNode(['--import', file('register.mjs', register), BIN, 'analyze', night])).code,
  ).toBe(0);
  expect(readFileSync(log, 'utf8')).toMatch(/chunks\/analyze-files/);
  expect(readFileSync(log, 'utf8')).not.toMatch(
    /run-serve|graphql|prisma|bullmq|express|audio-decoders|mpg123/,
  );
});

test('the report shows every tweek, loads nothing, and keeps names as text', async (ctx) => {
  const name = '<img src=x onerror=alert(1)> ніч.wav';
  await cli('analyze', file(name, bytes), ...NAMED, '--report', file('report.html'));
  const { page, problems } = await openPage(ctx, file('report.html'));
  expect(await page.locator('#accepted figure').count()).toBe(4);
  expect(await page.locator('#accepted figure').first().locator('.fit').count()).toBeGreaterThan(2);
  expect(await page.locator('#accepted figcaption').first().innerText()).toContain(name);
  expect(await page.getByRole('img', { name: 'Heights against time' }).count()).toBe(1);
  expect(await page.getByRole('img', { name: 'Ranges by bearing' }).count()).toBe(1);
  const decoded = await page.evaluate(`(async () => {
    const image = new Image();
    image.src = document.querySelector('image').getAttribute('href');
    await image.decode();
    return image.naturalWidth;
  })()`);
  expect(decoded).toBe(120);
  expect(problems).toEqual([]);
});
