import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { loadRegistry } from '../../src/cli/load-plugins.js';
import { StationClient } from '../../src/cli/service/client.js';
import { readerFor, uploadFile } from '../../src/cli/service/upload.js';
import { parseChannels } from '../../src/core/station.js';
import { parseInstant } from '../../src/core/time.js';
import { encodeBatch } from '../../src/formats/record-batch.js';
import { encodeRecord, inspectRecord } from '../../src/formats/record-codec.js';
import { headerFor, recordAt, upload } from '../support/service-records.js';
import { DEMO_WAV, Sandbox, type Service, sql, START } from '../support/service.js';

const WAV = readFileSync(DEMO_WAV);
const HEADER_BYTES = 44;
const BYTES_PER_MS = 48 * 3 * 2;
const END_MS = (WAV.length - HEADER_BYTES) / BYTES_PER_MS;
const START_US = parseInstant(START);
const reader = readerFor(await loadRegistry(), {});

const box = new Sandbox();
let service: Service;
let whole: Awaited<ReturnType<typeof storedAt>>;
let stationCount = 0;

async function newStation(): Promise<string> {
  const code = `S${stationCount++}`;
  await service.createStation({ code });
  return code;
}

/** Ingests a part of the demo recording as a file of its own. */
function ingest(code: string, [fromMs, toMs]: number[], name = `${fromMs}-${toMs}.wav`) {
  const samples = WAV.subarray(HEADER_BYTES).subarray(fromMs * BYTES_PER_MS, toMs * BYTES_PER_MS);
  const bytes = Buffer.concat([WAV.subarray(0, HEADER_BYTES), samples]);
  bytes.writeUInt32LE(bytes.length - 8, 4);
  bytes.writeUInt32LE(samples.length, HEADER_BYTES - 4);
  writeFileSync(box.path(name), bytes);
  const channelsAt = () => parseChannels(['ez', 'bn', 'be']);
  const source = { file: box.path(name), channelsAt, startUs: START_US + fromMs * 1000 };
  return uploadFile(new StationClient(service, code), reader, source);
}

async function storedAt(code: string) {
  const rows = await sql(
    service.databaseUrl,
    `SELECT bytes FROM records JOIN atmospherics a ON a.id = atmospheric_id
     JOIN stations s ON s.id = station_id WHERE code = '${code}' ORDER BY time_us`,
  );
  return rows.map(({ bytes }) => inspectRecord(bytes));
}

async function expectAsWhole(code: string): Promise<void> {
  const stored = await storedAt(code);
  expect(stored.map(({ lengthUs }) => lengthUs)).toEqual(whole.map(({ lengthUs }) => lengthUs));
  stored.forEach(({ timeUs }, i) => expect(Math.abs(timeUs! - whole[i].timeUs!)).toBeLessThan(100));
}

const arrivalMs = (index: number) => Math.floor((whole[index].timeUs! - START_US) / 1000);

beforeAll(async () => {
  service = await box.serve(['--inverter', 'frequency']);
  const code = await newStation();
  await ingest(code, [0, END_MS]);
  whole = await storedAt(code);
  expect(whole.length).toBeGreaterThan(20);
});
afterAll(() => box.close());

test.for([
  ['just before a stroke', -4],
  ['in a head', 1],
  ['in a tail', 6],
] as const)('two files that overlap, the second starting %s, equal the whole', async ([, ms]) => {
  // The first ends in a tail, so its last Record is cut off.
  const parts = [
    [0, arrivalMs(14) + 20],
    [arrivalMs(8) + ms, END_MS],
  ];
  for (const order of [parts, parts.toReversed()]) {
    const code = await newStation();
    for (const part of order) await ingest(code, part);
    await expectAsWhole(code);
  }
});

test('a file that has grown is taken up where it was left', async () => {
  const code = await newStation();
  await ingest(code, [0, arrivalMs(14) + 20], 'growing.wav');
  const grown = await ingest(code, [0, END_MS], 'growing.wav');
  expect(grown).toMatchObject({ skipped: false, known: 15, stored: whole.length - 15 });
  await expectAsWhole(code);
  expect(await ingest(code, [0, END_MS], 'growing.wav')).toMatchObject({ skipped: true });
});

test('a trigger on a tail that a recording starts in is no second atmospheric', async () => {
  const batchOf = (startUs: number, endUs: number, timesUs: number[]) => {
    const records = timesUs.map((timeUs) => encodeRecord(recordAt(timeUs)));
    return encodeBatch({ header: headerFor(startUs, endUs), records });
  };
  const batches = [batchOf(0, 2e6, [1e6]), batchOf(1.01e6, 3e6, [1.012e6, 1.5e6, 2.5e6])];
  for (const order of [batches, batches.toReversed()]) {
    const code = await newStation();
    for (const batch of order) await upload(service, code, batch);
    expect((await storedAt(code)).map(({ timeUs }) => timeUs)).toEqual([1e6, 1.5e6, 2.5e6]);
  }
});
