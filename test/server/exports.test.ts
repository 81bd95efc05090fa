import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { VERSION } from '../../src/core/version.js';
import { openWav } from '../../src/formats/wav-reader.js';
import { parseHapiTime } from '../../src/server/hapi/time.js';
import { asAdmin, at, serveListed, storeAt } from '../support/archive.js';
import { readBack } from '../support/parquet.js';
import { expectRefusal, Sandbox, type Service, sql } from '../support/service.js';

const box = new Sandbox();
let service: Service;
/** More than a page. A fifth each are 88, 90 and 86 km high in mode 1, and a fifth are doubtful. */
const SECONDS = Array.from({ length: 300 }, (_, i) => i);

beforeAll(async () => {
  service = await serveListed(box, { env: { TWEEKSCOPE_CONTACT: 'VLF group <vlf@example.org>' } });
  for (const code of ['MANY', 'ONE', 'PAIR', 'NONE']) {
    const input = {
      code,
      channels: ['b'],
      simulated: code === 'MANY',
      latitude: 10,
      longitude: 170,
    };
    await service.createStation(input);
  }
  await storeAt(service, 'MANY', SECONDS.slice(0, 150));
  await storeAt(service, 'MANY', SECONDS.slice(150));
  await storeAt(service, 'ONE', [600]);
  await storeAt(service, 'PAIR', [0, 5]);
  // Closer than `ingest` would store them, and on the last millisecond of a second.
  for (const table of ['atmospherics', 'solutions']) {
    const moved =
      'time_us - time_us % 10000000 + CASE time_us % 10000000 WHEN 0 THEN 999100 ELSE 999400 END';
    await sql(service.databaseUrl, `UPDATE ${table} SET time_us = ${moved} WHERE station_id = 3`);
  }
});
afterAll(() => box.close());

const ask = (path: string) => fetch(service.url + path);
const text = async (path: string) => (await ask(path)).text();
const json = async (path: string): Promise<any> => (await ask(path)).json();
const bytes = async (path: string) => Buffer.from(await (await ask(path)).arrayBuffer());
const lines = async (path: string) => (await text(path)).split('\n').slice(0, -1);
const rows = async (path: string) => (await lines(path)).map((line) => JSON.parse(line));

describe('exports', () => {
  test('every row comes once, in order, with its provenance, in each format', async () => {
    const tweeks = await rows('/export/tweeks.ndjson?station=MANY&quality=ANY');
    expect(tweeks.map(({ time }) => time)).toEqual(SECONDS.map(at));
    expect(tweeks[0]).toMatchObject({
      ...{ station: 'MANY', simulated: true, stale: false, tweekscope_version: VERSION },
      ...{ range_km: 500, h1_km: expect.closeTo(88), h3_km: null, longitude: 179.5 },
      analysis: { inverter: { name: 'listed', version: '1.0.0', options: {} } },
    });
    const table = readBack(await bytes('/export/tweeks.parquet?station=MANY&quality=any'));
    expect([...table.getChild('h2_km')!]).toEqual(tweeks.map(({ h2_km }) => h2_km));
    const csv = await lines('/export/tweeks.csv?station=MANY');
    expect([csv[0], csv.length]).toEqual([Object.keys(tweeks[0]).join(), 1 + 240]);
    const heard = await rows('/export/atmospherics.ndjson?station=MANY');
    expect(heard).toEqual(tweeks.map((row) => ({ ...row, clipped: false, failure: null })));
  });

  test.for([
    ['minRangeKm=1000&maxRangeKm=3000', [1500, 2500]],
    ['bearingFromDeg=350&bearingToDeg=6&mode=1', [500, 1500]],
    ['south=0&north=20&west=179&east=-179', [500, 1500]],
    ['quality=doubtful&flag=faint&analysis=1&stale=false', [4500]],
    ['minModes=2&minHeightKm=87', [500]],
  ] as const)('the filter %s', async ([filter, rangesKm]) => {
    const found = await rows(`/export/tweeks.ndjson?station=MANY&to=${at(5)}&${filter}`);
    expect(found.map(({ range_km }) => range_km)).toEqual(rangesKm);
  });

  test('heights are binned over any span, and say what they came from', async () => {
    const bins = await rows('/export/heights.ndjson?station=MANY&binMinutes=1&from=1900-01-01');
    expect(bins.map(({ time }) => time)).toEqual([0, 60, 120, 180, 240].map(at));
    const first = { count: 36, median_km: expect.closeTo(88), stations: 'MANY', simulated: true };
    expect(bins[0]).toMatchObject({ ...first, stale: false, analyses: [{ id: 1 }] });
    expect(await rows('/export/heights.ndjson?station=MANY&mode=4&minHeightKm=87.9')).toMatchObject(
      [{ mode: 4, count: 60 }],
    );
  });

  test('strokes are the located tweeks, and cells those of the API', async () => {
    const strokes = await json(`/export/strokes.geojson?station=MANY&to=${at(5)}`);
    const places = strokes.features.map(({ geometry }: any) => String(geometry.coordinates));
    expect(places).toEqual(['179.5,10', '-179.5,10', '20,-40']);
    const { stormCells } = await service.query('{ stormCells { id tweekCount } }');
    const { features } = await json('/export/cells.geojson');
    expect(stormCells).not.toEqual([]);
    expect(features).toMatchObject(
      stormCells.map(({ id, tweekCount }: any) => ({
        geometry: { type: expect.stringMatching(/Polygon/) },
        properties: {
          cell_id: +id,
          tweek_count: tweekCount,
          simulated: true,
          analyses: [{ id: 1 }],
        },
      })),
    );
    expect(await rows(`/export/tweeks.ndjson?cell=${stormCells[0].id}`)).toHaveLength(
      stormCells[0].tweekCount,
    );
    expect((await json('/export/strokes.geojson?station=NONE')).features).toEqual([]);
  });

  test('a waveform holds the samples that were uploaded', async () => {
    const file = await bytes('/export/waveform.wav?id=1');
    writeFileSync(box.path('one.wav'), file);
    const samples = [];
    for await (const { channels } of (await openWav(box.path('one.wav'))).blocks)
      samples.push(...channels[0]);
    expect(samples).toEqual(SECONDS.slice(0, 64).map((i) => expect.closeTo(Math.sin(i) / 2, 4)));
    expect(String(file)).toContain(`"station":"MANY","simulated":true,"channels":["b"]`);
  });

  test('a correction of the station shows as stale', async () => {
    const [{ id }] = (await asAdmin(service, '{ station(code: "ONE") { epochs { id } } }')).epochs;
    const change = `correctEpoch(station: "ONE", id: ${id}, input: { orientationDeg: 5 })`;
    await asAdmin(service, `mutation { ${change} { code } }`);
    for (const product of ['tweeks', 'heights'])
      expect(await rows(`/export/${product}.ndjson?station=ONE`)).toMatchObject([{ stale: true }]);
  });

  test.for([
    ['tweeks.xlsx', 404, /choose from tweeks.csv/],
    ['tweeks.csv?token=x', 400, /has no "token"/],
    ['tweeks.csv?station=A&station=B', 400, /twice/],
    ['tweeks.csv?minRangeKm=', 400, /give a number/],
    ['tweeks.csv?south=1', 400, /go together/],
    ['tweeks.csv?from=2015-01-01&to=2014-01-01', 400, /swap them/],
    ['tweeks.csv?station=%00', 404, /no station/],
    ['heights.csv?binMinutes=0', 400, /keep binMinutes from 1/],
    ['waveform.wav', 400, /needs "id"/],
    ['waveform.wav?id=99999999999999999999', 404, /no atmospheric/],
  ] as const)('%s is refused', async ([path, status, sentence]) => {
    const response = await ask(`/export/${path}`);
    expect(((await response.json()) as any).errors[0].message).toMatch(sentence);
    expect(response.status).toBe(status);
  });

  test('the command writes what the URL gives, and overwrites nothing', async () => {
    const args = ['export', 'tweeks', '--station', 'MANY', '--west', '-180', '--east', '0'];
    args.push('--south', '-90', '--north', '90', '--min-range-km', '1');
    const expected = await text(
      '/export/tweeks.ndjson?station=MANY&minRangeKm=1500&maxRangeKm=1500',
    );
    expect((await box.run([...args, '--format', 'ndjson'])).stdout).toBe(expected);
    args.push('--out', box.path('t.parquet'));
    expect((await box.run(args)).code).toBe(0);
    expectRefusal(await box.run(args), 1, /exists already/);
    expect(readBack(readFileSync(box.path('t.parquet'))).numRows).toBe(60);
    expectRefusal(await box.run(['export', 'cells', '--format', 'csv']), 2, /no export/);
    expectRefusal(await box.run(['export', 'tweeks', '--station', 'X']), 1, /no station "X"/);
  });
});

describe('HAPI', () => {
  const data = (dataset: string, start: string, stop: string, more = '') =>
    `/hapi/data?dataset=${dataset}&start=${start}&stop=${stop}${more}`;
  async function whole(dataset: string, more = '') {
    const { startDate, stopDate } = await json(`/hapi/info?dataset=${dataset}`);
    return data(dataset, startDate, stopDate, more);
  }

  test('the catalog lists the stations that have tweeks', async () => {
    const { catalog } = await json('/hapi/catalog');
    expect(catalog.map(({ id }: any) => id)).toEqual(
      ['MANY', 'ONE', 'PAIR'].flatMap((code) => [`${code}/tweeks`, `${code}/heights`]),
    );
  });

  test('a dataset of one record gives it from its startDate to its stopDate', async () => {
    expect(await lines(await whole('ONE/tweeks', '&parameters=range_km'))).toEqual([
      `${at(600)},500`,
    ]);
    expect(await lines(await whole('ONE/heights', '&parameters=count'))).toEqual([`${at(600)},1`]);
  });

  test('2005-304T18:42Z to 2005-11-01 is a span, though an empty one', async () => {
    const response = await ask(data('ONE/tweeks', '2005-304T18:42Z', '2005-11-01'));
    expect([response.status, await response.text()]).toEqual([200, '']);
    expect(await json(data('ONE/heights', '0001', '2005', '&format=json'))).toMatchObject({
      status: { code: 1201 },
      data: [],
    });
  });

  test('two tweeks within a millisecond rise to the millisecond, however the span is cut', async () => {
    const [first, second] = [
      '2014-08-18T21:00:00.999100Z,2014-08-18T21:00:00.999100Z',
      '2014-08-18T21:00:01.000100Z,2014-08-18T21:00:00.999400Z',
    ];
    const only = '&parameters=arrival';
    expect(await lines(await whole('PAIR/tweeks', only))).toEqual([first, second]);
    expect(await lines(data('PAIR/tweeks', '2014', at(1), only))).toEqual([first]);
    expect(await lines(data('PAIR/tweeks', at(1), '9999', only))).toEqual([second]);
  });

  test('a bin is whole, and belongs to the span that holds its start', async () => {
    const count = '&parameters=count';
    expect(await lines(data('MANY/heights', at(0), at(1), count))).toEqual([`${at(0)},180`]);
    expect(await lines(data('MANY/heights', at(1), '9999', count))).toEqual([]);
  });

  test('CSV, JSON and binary hold the same records', async () => {
    const path = await whole('MANY/tweeks', '&parameters=latitude,mode_count');
    const { data: records } = await json(`${path}&format=json`);
    expect([records.length, records[2]]).toEqual([240, [at(2), -1e31, 3]]);
    expect(await lines(path)).toEqual(records.map(String));
    const binary = await bytes(`${path}&format=binary`);
    const unpacked = Array.from({ length: binary.length / 39 }, (_, i) => [
      binary.toString('ascii', 39 * i, 39 * i + 27),
      binary.readDoubleLE(39 * i + 27),
      binary.readInt32LE(39 * i + 35),
    ]);
    expect(unpacked).toEqual(records);
    const [header] = await lines(`${path}&include=header`);
    expect(JSON.parse(header.slice(1))).toMatchObject({ format: 'csv', x_simulated: true });
  });

  test("about gives the operator's contact", async () => {
    const about = await (await ask('/hapi/about')).json();
    expect(about.contact).toBe('VLF group <vlf@example.org>');
  });

  test('pages of other sites may read answers and refusals, but may send no token', async () => {
    for (const path of ['/hapi/catalog', await whole('ONE/tweeks'), '/hapi/nothing'])
      expect((await ask(path)).headers.get('access-control-allow-origin'), path).toBe('*');
    const refused = await fetch(`${service.url}/hapi/about`, { headers: { authorization: 'x' } });
    expect([refused.status, refused.headers.get('access-control-allow-origin')]).toEqual([
      401,
      '*',
    ]);
    expect((await fetch(`${service.url}/hapi/catalog`, { method: 'OPTIONS' })).status).toBe(405);
    expect((await ask('/export/tweeks.csv')).headers.has('access-control-allow-origin')).toBe(
      false,
    );
  });

  test.for(['csv', 'json', 'binary'])('%s is compressed for a client that asks', async (format) => {
    const url = service.url + (await whole('MANY/tweeks', `&format=${format}`));
    const [plain, packed] = await Promise.all(
      ['identity', 'gzip'].map((coding) => fetch(url, { headers: { 'accept-encoding': coding } })),
    );
    expect([plain, packed].map(({ headers }) => headers.get('content-encoding'))).toEqual([
      null,
      'gzip',
    ]);
    expect(Buffer.from(await packed.arrayBuffer())).toEqual(Buffer.from(await plain.arrayBuffer()));
  });

  test.for([
    ['/hapi/nothing', 400, 1400],
    ['/hapi/catalog?token=x', 400, 1401],
    [data('ONE/tweeks', '2014-02-30', '2015'), 400, 1402],
    [data('ONE/tweeks', '2014', '2014-366'), 400, 1403],
    [data('ONE/tweeks', '2014-001', '2014-01-01Z'), 400, 1404],
    ['/hapi/info?id=NONE/tweeks', 404, 1406],
    ['/hapi/info?dataset=ONE/tweeks&parameters=x', 404, 1407],
    [data('ONE/tweeks', '2014', '2015', '&format=toString'), 400, 1409],
    [data('ONE/tweeks', '2014', '2015', '&include=all'), 400, 1410],
    ['/hapi/info?dataset=ONE/tweeks&parameters=h1_km,range_km', 400, 1411],
  ] as const)('%s is refused', async ([path, status, code]) => {
    const response = await ask(path);
    expect([response.status, ((await response.json()) as any).status.code]).toEqual([status, code]);
  });

  test('times are read in every form of the specification', () => {
    const picoseconds = BigInt(Date.UTC(2017, 0)) * 1_000_000_000n;
    for (const time of [
      '2017Z',
      '2017-01',
      '2017-001T00Z',
      '2016-366T24:00',
      '2016-12-31T23:59:60Z',
    ])
      expect(parseHapiTime(time), time).toBe(picoseconds);
    expect(parseHapiTime('2017-01-01T00:00:00.000000000001Z')).toBe(picoseconds + 1n);
    for (const time of ['', '2017-13', '2017-000', '2017-01T01', '2017-001T', '2017-001T24:01'])
      expect(parseHapiTime(time), time).toBeUndefined();
  });
});
