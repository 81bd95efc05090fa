import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeBatch, MAX_BATCH_BYTES } from '../../src/formats/record-batch.js';
import { encodeRecord } from '../../src/formats/record-codec.js';
import { batchAt, headerFor, recordAt, upload } from '../support/service-records.js';
import { Sandbox, type Service, sql } from '../support/service.js';

const box = new Sandbox();
let service: Service;

beforeAll(async () => {
  service = await box.serve();
  for (const code of ['EMPTY', 'RACE', 'NEAR'])
    await service.createStation({ code, channels: ['b'] });
});
afterAll(() => box.close());

test('it listens on loopback, is healthy and says what it is', async () => {
  expect(service.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect((await fetch(`${service.url}/healthz`)).status).toBe(200);
  expect(await (await fetch(service.url)).text()).toMatch(/^tweekscope .*curl .*tweeks/s);
});

test('its database takes no connection without the password', async () => {
  const url = service.databaseUrl.replace(/:\w+@/, ':wrong@');
  await expect(sql(url, 'SELECT 1')).rejects.toThrow(/password authentication failed/);
});

test.for<[string, string | undefined, number, string]>([
  ['broken JSON', '{"query":', 400, 'BAD_REQUEST'],
  ['no body', undefined, 400, 'BAD_REQUEST'],
  ['a huge body', JSON.stringify({ query: ' '.repeat(200_000) }), 413, 'TOO_LARGE'],
])('/graphql refuses %s', async ([, body, status, code]) => {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(`${service.url}/graphql`, { method: 'POST', headers, body });
  expect(response.status).toBe(status);
  expect(await response.json()).toEqual({
    errors: [{ message: expect.any(String), extensions: { code } }],
  });
});

const afterGoodRecord = (bad: Uint8Array): Uint8Array =>
  encodeBatch({ header: headerFor(0, 9000), records: [encodeRecord(recordAt(1)), bad] });

test.for<[string, Uint8Array, number, string]>([
  ['nothing', new Uint8Array(), 400, 'DAMAGED_DATA'],
  ['a cut batch', batchAt([1, 2000]).subarray(0, -1), 400, 'DAMAGED_DATA'],
  ['a broken Record', afterGoodRecord(Uint8Array.of(1, 2)), 400, 'DAMAGED_DATA'],
  ['a Record without time', afterGoodRecord(encodeRecord(recordAt(null))), 400, 'DAMAGED_DATA'],
  ['an unknown input', afterGoodRecord(encodeRecord(recordAt(2000, 1))), 400, 'BAD_CHANNELS'],
  ['too much', new Uint8Array(MAX_BATCH_BYTES + 1), 413, 'TOO_LARGE'],
])('an upload of %s stores nothing', async ([, body, status, code]) => {
  const refusal = { status, answer: { errors: [{ extensions: { code } }] } };
  expect(await upload(service, 'EMPTY', body)).toMatchObject(refusal);
  expect(await service.count('atmospherics', { station: 'EMPTY' })).toBe(0);
});

test('an upload needs the token and a known station', async () => {
  expect((await upload(service, 'EMPTY', batchAt([1]), 'wrong')).status).toBe(401);
  expect((await fetch(`${service.url}/ingest/EMPTY`)).status).toBe(401);
  expect((await upload(service, 'NONE', batchAt([1]))).status).toBe(404);
});

test('uploads of the same Records at the same time store each once', async () => {
  const times = Array.from({ length: 40 }, (_, i) => i * 1000);
  const uploads = await Promise.all(
    [1, 2, 3, 4].map(() => upload(service, 'RACE', batchAt(times))),
  );
  expect(uploads.map(({ answer }) => answer.stored).sort()).toEqual([0, 0, 0, 40]);
  expect(await service.count('atmospherics', { station: 'RACE' })).toBe(40);
});

test('an arrival that another recording timed a little differently is not doubled', async () => {
  await upload(service, 'NEAR', batchAt([0, 50_000]));
  const { answer } = await upload(service, 'NEAR', batchAt([50_020, 50_300]));
  expect(answer).toEqual({ stored: 1, known: 1 });
});
