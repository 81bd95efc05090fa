import { once } from 'node:events';
import { auditServer } from 'graphql-http';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { issue, subscribe } from '../support/archive.js';
import { expectRefusal, Sandbox, type Service } from '../support/service.js';

const PER_MINUTE = 150;
const box = new Sandbox();
let service: Service;

beforeAll(async () => {
  const env = {
    NODE_OPTIONS: '--max-old-space-size=200',
    TWEEKSCOPE_STATEMENT_LIMIT_S: '2',
    TWEEKSCOPE_REQUESTS_PER_MINUTE: String(PER_MINUTE),
  };
  service = await box.serve([], { env });
  await service.createStation({ code: 'A' });
});
afterAll(() => box.close());

const repeated = (count: number, part: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => part(i)).join(' ');
const FRAGMENTS = repeated(
  30,
  (i) => `fragment F${i} on Tweek { a: atmospheric { id } ...F${i + 1} ...F${i + 1} }`,
);

test.for([
  [
    'depth',
    `{ tweeks { nodes { ${'atmospheric { tweek { '.repeat(6)} id ${'} } '.repeat(6)} } } }`,
    'TOO_LARGE',
    /12 levels/,
  ],
  [
    'cost',
    '{ atmospherics(first: 1000) { nodes { spectrogram { powerDb } } } }',
    'TOO_LARGE',
    /over the limit of 100000/,
  ],
  [
    'cost by aliases',
    `{ ${repeated(120, (i) => `a${i}: tweeks { totalCount }`)} }`,
    'TOO_LARGE',
    /over the limit/,
  ],
  [
    'fragments that double',
    `{ tweeks { nodes { ...F0 } } } ${FRAGMENTS} fragment F30 on Tweek { id }`,
    'TOO_LARGE',
    /in parts/,
  ],
  ['length', `{ ${'__typename '.repeat(2001)} }`, 'GRAPHQL_PARSE_FAILED', /2000 tokens/],
] as const)(
  'too much %s is refused over HTTP and WebSocket alike',
  async ([, query, code, message]) => {
    const refusal = { extensions: { code }, message: expect.stringMatching(message) };
    expect((await service.post(query, {}, service.token)).errors).toMatchObject([refusal]);
    const socket = await subscribe(service, query, service.token);
    expect(socket.errors).toMatchObject([refusal]);
    await socket.close();
  },
);

test.for([
  ['query a { __typename } query b { __typename }', {}, 'OPERATION_RESOLUTION_FAILURE'],
  ['query ($c: String = "A") { station(code: $c) { code } }', { c: null }, 'BAD_USER_INPUT'],
  ['query ($c: Boolean = true) { __typename @skip(if: $c) }', { c: null }, 'BAD_USER_INPUT'],
  ['{ tweeks(filter: { maxHeightKm: 1e999 }) { totalCount } }', {}, 'BAD_FILTER'],
] as const)(
  "%s is the client's fault, over HTTP and WebSocket",
  async ([query, variables, code]) => {
    const refusal = [{ extensions: { code } }];
    expect((await service.post(query, variables, service.token)).errors).toMatchObject(refusal);
    const socket = await subscribe(service, query, service.token, variables);
    await expect.poll(() => socket.seen.length + socket.errors.length).toBe(1);
    expect(socket.seen.at(0)?.errors ?? socket.errors).toMatchObject(refusal);
    await socket.close();
  },
);

test.for([
  ['application/json, application/graphql-response+json', 200, 'application/json'],
  ['application/graphql-response+json;q=0.5, */*', 200, 'application/json'],
  ['application/graphql-response+json, application/json', 400, 'application/graphql-response+json'],
] as const)(
  'a faulty query has the status of its media type: %s',
  async ([accept, status, type]) => {
    const headers = { accept, authorization: `Bearer ${service.token}` };
    const response = await fetch(`${service.url}/graphql?query={x}`, { headers });
    expect([response.status, response.headers.get('content-type')?.split(';')[0]]).toEqual([
      status,
      type,
    ]);
  },
);

test('a WebSocket message that is too long ends its connection, and the log stays JSON', async () => {
  const socket = new WebSocket(
    `${service.url.replace('http', 'ws')}/graphql`,
    'graphql-transport-ws',
  );
  await once(socket, 'open');
  socket.send('x'.repeat(100_001));
  expect((await once(socket, 'close'))[0]).toBe(1009);
  await service.post('{ __typename }', {}, service.token);
  expect(service.launched.output.stderr).not.toMatch(/^[^{\n]/m);
});

test('a full page with every measurement is within the limits', async () => {
  const query = `{ tweeks(first: 1000) { totalCount nodes { id time accepted flags stale rangeKm rangeErrorKm bearingDeg
    modes { n cutoffHz heightKm heightErrorKm } profile { referenceHeightKm scaleHeightKm } location { latitude longitude }
    station { code } analysis { id inverter { name version options } } atmospheric { clipped recording { name } } } } }`;
  expect((await service.post(query, {}, service.token)).errors).toBeUndefined();
});

test('a statement that takes too long is stopped, and no SQL shows', async () => {
  const blocker = new pg.Client({ connectionString: service.databaseUrl });
  await blocker.connect();
  await blocker.query('BEGIN; LOCK solutions');
  const headers = { authorization: `Bearer ${service.token}` };
  const [answer, sum, file] = await Promise.all([
    service.post('{ tweeks { totalCount } }', {}, service.token),
    service.post('{ heightSeries { count } }', {}, service.token),
    fetch(`${service.url}/export/heights.csv`, { headers }),
  ]);
  await blocker.end();
  expect(sum.errors[0].extensions).toEqual({ code: 'TIMEOUT' });
  expect([file.status, await file.json()]).toMatchObject([
    503,
    { errors: [{ extensions: { code: 'TIMEOUT' } }] },
  ]);
  expect(answer.errors[0].extensions).toEqual({ code: 'TIMEOUT' });
  expect(JSON.stringify(answer)).not.toMatch(/solution|select|prisma/i);
});

test('a token past its rate is told how long to wait, and others go on', async () => {
  const { secret } = await issue(service, { role: 'STATION', station: 'A' });
  const get = (token: string) =>
    fetch(`${service.url}/graphql?query={__typename}`, {
      headers: { authorization: `Bearer ${token}` },
    });
  const responses = await Promise.all(Array.from({ length: PER_MINUTE + 5 }, () => get(secret)));
  const refused = responses.filter(({ status }) => status !== 200);
  expect(refused.map(({ status }) => status)).toEqual(Array(5).fill(429));
  expect(Number(refused[0].headers.get('retry-after'))).toBeGreaterThan(0);
  const socket = await subscribe(service, '{ __typename }', secret);
  expect(socket.errors[0].extensions).toEqual({ code: 'RATE_LIMITED' });
  await socket.close();
  expect((await get(service.token)).status).toBe(200);
  expect((await service.post('{ __typename }')).errors).toBeUndefined();
});

test("it passes graphql-http's audit: every MUST, SHOULD and MAY", async () => {
  const results = await auditServer({ url: `${service.url}/graphql` });
  expect(results.length).toBeGreaterThan(50);
  expect(
    results.flatMap((result) => (result.status === 'ok' ? [] : `${result.name}: ${result.reason}`)),
  ).toEqual([]);
});

test('/metrics is in the format of Prometheus', async () => {
  const response = await fetch(`${service.url}/metrics`, {
    headers: { authorization: `Bearer ${service.token}` },
  });
  const text = await response.text();
  expect(response.headers.get('content-type')).toMatch(/^text\/plain.*version=0\.0\.4/);
  expect(text).toMatch(/^tweekscope_request_seconds_count\{route="graphql",status="429"\} 5$/m);
  expect(text).toMatch(/^tweekscope_backlog_records 0$/m);
  expect(
    text.split('\n').filter((line) => !/^$|^# (HELP|TYPE) |^\w+(\{.*\})? \S+$/.test(line)),
  ).toEqual([]);
});

test.for([
  'TWEEKSCOPE_STATEMENT_LIMIT_S',
  'TWEEKSCOPE_REQUESTS_PER_MINUTE',
  'TWEEKSCOPE_LOG_LEVEL',
])('a bad %s stops the start', async (name) => {
  expectRefusal(
    await box.run(['serve', '--port', '0'], { env: { [name]: 'lots' } }),
    1,
    new RegExp(`${name} cannot be "lots"`),
  );
});

test('queries that are mostly comments do not fill the memory', async () => {
  for (let i = 0; i < 80; i++) {
    const query = `{ a${i}: __typename }${'#\r'.repeat(30_000)}`;
    expect(await service.post(query, {}, service.token)).toEqual({ data: { [`a${i}`]: 'Query' } });
  }
});
