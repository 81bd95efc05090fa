import { readFileSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine } from '../../src/formats/csv.js';
import { openWav, TweekscopeError } from '../../src/index.js';
import { scratch } from '../support/cli.js';
import { sharedPath } from '../support/needs.js';
import { chunk, ENCODINGS, wavBytes } from '../support/wav.js';

const file = scratch();
const CHANNELS = [
  [0, 0.5, -1],
  [0.25, -0.125, 0.75],
  [-0.5, 0, 1 / 128],
];

async function read(bytes: Buffer) {
  const recording = await openWav(file('read.wav', bytes));
  const channels: number[][] = Array.from({ length: recording.channelCount }, () => []);
  for await (const block of recording.blocks) {
    block.channels.forEach((each, c) => (channels[c] = [...channels[c], ...each]));
  }
  return { ...recording, channels };
}

test.each(
  ENCODINGS.flatMap(
    (encoding) =>
      [
        [encoding, false],
        [encoding, true],
      ] as const,
  ),
)('%s, extensible %s, between odd-sized chunks', async (encoding, extensible) => {
  const odd = [chunk('note', Buffer.from('odd'))];
  const bytes = wavBytes(CHANNELS, {
    encoding,
    extensible,
    rateHz: 192_000,
    before: odd,
    after: odd,
  });
  expect(await read(bytes)).toMatchObject({
    channels: CHANNELS,
    sampleRateHz: 192_000,
    warnings: [],
    startUs: null,
  });
});

test('many channels are kept apart across reads', async () => {
  const channels = Array.from({ length: 11 }, (_, c) =>
    Array.from({ length: 20_000 }, (_, i) => ((i + c) % 64) / 64),
  );
  expect((await read(wavBytes(channels, { encoding: 's24' }))).channels).toEqual(channels);
});

test.each([0, 2, 0xffffffff, 18])(
  'a file cut in mid-frame that states %d bytes gives every whole frame',
  async (size) => {
    const bytes = wavBytes(CHANNELS).subarray(0, -1);
    bytes.writeUInt32LE(size, 40);
    const { channels, warnings } = await read(bytes);
    expect(channels).toEqual(CHANNELS.map((each) => each.slice(0, 2)));
    expect(warnings).toEqual([expect.stringMatching(/but holds 17/)]);
  },
);

test('a size that wrapped past 4 GiB is unwrapped', async () => {
  const path = file('huge.wav', wavBytes([[0.5, 0.5]]));
  truncateSync(path, 48 + 2 ** 32);
  expect((await openWav(path)).frameCount).toBe(2 + 2 ** 31);
});

test('a start in Unix microseconds is read from ICRD, and a bare date is not', async () => {
  const dated = (text: string) => {
    const info = chunk(
      'LIST',
      Buffer.concat([Buffer.from('INFO'), chunk('ICRD', Buffer.from(`${text}\0`))]),
    );
    return read(wavBytes(CHANNELS, { after: [info] }));
  };
  expect((await dated('1367464068549728')).startUs).toBe(1_367_464_068_549_728);
  expect((await dated('2013-05-02')).startUs).toBeNull();
});

test('a damaged header gives samples or a clear error', async () => {
  const good = wavBytes(CHANNELS, { extensible: true });
  const damage = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(damage, fc.nat(2 * good.length), async (edits, length) => {
      const bytes = Buffer.from(good);
      for (const [at, value] of edits) bytes[at] = value;
      const outcome = await read(bytes.subarray(0, length)).catch((error) => error);
      expect(
        outcome instanceof TweekscopeError || outcome.channels[0].length === outcome.frameCount,
      ).toBe(true);
    }),
    { seed: 5, numRuns: 300 },
  );
});

test.for([
  ['hound_waveformatextensible-24bit-192kHz-mono', [[-17, 4_194_319, -6_291_437, 8_355_817]]],
  [
    'hound_waveformatextensible-32bit-48kHz-stereo',
    [
      [19, 33_587_161],
      [-229_373, -2_147_483_497],
    ],
  ],
] as const)("another program's %s has the samples that sox reads", async ([name, counts], ctx) => {
  const { channels } = await read(readFileSync(sharedPath(ctx, `data/wav/${name}.wav`)));
  const scale = name.includes('24bit') ? 2 ** 23 : 2 ** 31;
  expect(channels).toEqual(counts.map((each) => each.map((count) => Math.fround(count / scale))));
});

test('CSV keeps text as text', () => {
  expect(csvLine(['=1+1', 'a,"b"\n', -1.5, null, '-x.wav'])).toBe(
    `'=1+1,"a,""b""\n",-1.5,,'-x.wav`,
  );
});
