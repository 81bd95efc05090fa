import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { cli, parseLines, scratch } from '../support/cli.js';

const file = scratch();

function readCsv(text: string) {
  const [header, ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, Number(row[i])])));
}

describe('simulate', () => {
  test.each(['ez,bn,be', 'b'])(
    'the command that it prints finds its truth in %s',
    async (channels) => {
      const stem = `scene-${channels.length}`;
      const flags = ['--duration-s', '8', '--channels', channels, '--cell', '1400,250'];
      const made = await cli('simulate', file(`${stem}.wav`), ...flags);
      expect(made).toMatchObject({ code: 0, stdout: '' });
      const advice = /tweekscope (analyze .*guide=flat)/.exec(made.stderr)![1].split(' ');
      const events = parseLines((await cli(...advice, '--format', 'ndjson')).stdout);
      const truth = readCsv(readFileSync(file(`${stem}.truth.csv`), 'utf8'));
      expect(truth.length).toBeGreaterThan(3);
      expect(events).toHaveLength(truth.length);
      events.forEach(({ offsetS, tweek, bearingDeg, location }, i) => {
        expect(offsetS).toBeCloseTo(truth[i].time_s, 3.5);
        expect(tweek.rangeKm / truth[i].range_km).toBeCloseTo(1, 1);
        expect(tweek.modes[0].heightKm).toBeCloseTo(truth[i].h1_km, 0);
        if (channels === 'b') return;
        expect(bearingDeg).toBeCloseTo(truth[i].bearing_deg, -0.3);
        expect(location.longitude).toBeCloseTo(truth[i].longitude, -0.3);
      });
    },
  );

  test.each(['kept.wav', 'other.truth.csv'])(
    '%s is overwritten only with --force',
    async (name) => {
      const path = file(name, 'mine');
      const args = ['simulate', path.replace('.truth.csv', '.wav'), '--duration-s', '1'];
      expect(await cli(...args)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('--force'),
      });
      expect(readFileSync(path, 'utf8')).toBe('mine');
      expect((await cli(...args, '--force')).code).toBe(0);
      expect(readFileSync(path, 'utf8')).not.toBe('mine');
    },
  );

  test.each([
    [['x.csv'], 2, /end its name in \.wav/],
    [['x.wav', '--duration-s', '1e9'], 2, /from 1 to 86400/],
    [['x.wav', '--cell', '1500'], 2, /a bearing in degrees/],
    [['none/x.wav'], 1, /folder does not exist/],
  ])('%j is refused in a sentence', async ([name, ...flags], code, message) => {
    const result = await cli('simulate', file(name), ...flags);
    expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
    expect(result.stderr.trim()).not.toContain('\n');
    expect(existsSync(file(name))).toBe(false);
  });
});

describe('evaluate', () => {
  const SMALL = ['evaluate', '--ranges-km', '1500', '--snrs-db', '20', '--trials', '4'];
  const outside = (name: string, body: string) => {
    const source = `let k = 0; export default { kind: 'inverter', name: '${name}', version: '1.0.0', invert() { ${body} } };`;
    return [...SMALL, '--plugin', file(`${name}.mjs`, source), '--inverter', name];
  };

  test("an outside plugin's statistics are those of its accepted results", async () => {
    const body = `const rangeKm = [1500, 1510, 1550, 9999][k++];
      return { rangeKm, rangeErrorKm: 10, flags: k > 3 ? ['odd'] : [], modes: [{ n: 1, cutoffHz: 149896.229 / 90 }] };`;
    const { code, stdout, stderr } = await cli(...outside('fixed', body), '--format', 'csv');
    const [row] = readCsv(stdout);
    expect(code).toBe(0);
    expect(stderr).not.toContain('guide');
    expect(row).toMatchObject({ trials: 4, accepted: 3, range_bias_km: 20, h2_count: 0 });
    expect(row.range_scatter_km).toBeCloseTo(Math.sqrt(700), 6);
    expect(row.range_within_2_sigma).toBeCloseTo(2 / 3, 6);
    expect(row.h1_bias_km).toBeCloseTo(90 - 89.887, 2);
  });

  test('a plugin that throws fails the command, and the page is still written', async () => {
    const page = file('broken.html');
    const { code, stderr } = await cli(
      ...outside('broken', 'throw new Error("no luck");'),
      '--report',
      page,
    );
    expect(code).toBe(1);
    expect(stderr).toMatch(/4 of 4 trials failed.*no luck/);
    expect(readFileSync(page, 'utf8')).not.toContain('NaN');
  });

  test('the guide is flat unless the user sets it', async () => {
    const page = file('study.html');
    const flat = await cli(...SMALL, '--report', page);
    expect(flat.stderr).toContain('guide=flat was set');
    expect(flat.stdout).toMatch(/1500 +20 +100 % +-?[\d.]+ ± /);
    expect(readFileSync(page, 'utf8')).toContain('scatter of range, km');
    const own = await cli(...SMALL, '--set', 'inverter.guide=curved');
    expect(own.stderr).toContain('guide=curved');
    expect(own.stderr).not.toContain('guide=flat');
  });
});
