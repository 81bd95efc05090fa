import { writeFileSync } from 'node:fs';
import { createClient } from 'graphql-ws';
import { expect, vi } from 'vitest';
import { WebSocket } from 'ws';
import { batchAt, upload } from './service-records.js';
import type { RunOptions, Sandbox, Service } from './service.js';

export const T0 = Date.UTC(2014, 7, 18, 21) * 1000;

/** The result of the Record that arrives so many seconds after `T0`, round and round. */
export const RESULTS = [
  { rangeKm: 500, heightsKm: { 1: 88, 2: 87 }, bearingDeg: 355, location: [10, 179.5] },
  { rangeKm: 1500, heightsKm: { 1: 90 }, bearingDeg: 5, location: [10, -179.5] },
  { rangeKm: 2500, heightsKm: { 2: 89, 3: 88.5, 4: 88 }, bearingDeg: 170, ambiguous: true },
  { rangeKm: 3500, heightsKm: { 1: 86, 3: 85 }, bearingDeg: 90, location: [-40, 20] },
  { rangeKm: 4500, heightsKm: { 1: 92 }, bearingDeg: 270, flags: ['faint'] },
];

const PLUGINS = `const of = ({ timeUs }) => ${JSON.stringify(RESULTS)}[Math.floor((timeUs - ${T0}) / 1e6) % ${RESULTS.length}];
export default [
  { kind: 'inverter', name: 'listed', version: '1.0.0', invert: (record) => ({ ...of(record),
    modes: Object.entries(of(record).heightsKm).map(([n, km]) => ({ n: +n, cutoffHz: (n * 149896.229) / km })) }) },
  { kind: 'locator', name: 'listed', version: '1.0.0', locate(record) {
    const { bearingDeg, ambiguous = false, location } = of(record);
    return { bearingDeg, bearingAmbiguous: ambiguous, location: location && { latitude: location[0], longitude: location[1] } };
  } },
];`;

/** A service whose results are those of `RESULTS`. */
export function serveListed(box: Sandbox, options?: RunOptions) {
  writeFileSync(box.path('listed.mjs'), PLUGINS);
  return box.serve(
    ['--plugin', box.path('listed.mjs'), '--inverter', 'listed', '--locator', 'listed'],
    options,
  );
}

export const at = (seconds: number) =>
  new Date(T0 / 1000 + Math.round(1000 * seconds)).toISOString().replace('Z', '000Z');

export async function asAdmin(service: Service, query: string, variables?: object) {
  const { data, errors } = await service.post(query, variables, service.token);
  expect(errors).toBeUndefined();
  return Object.values(data)[0] as any;
}

/** Uploads one-channel Records and waits until they are analysed. */
export async function storeAt(service: Service, code: string, seconds: number[]) {
  const { answer } = await upload(service, code, batchAt(seconds.map((s) => T0 + s * 1e6)));
  expect(answer.stored).toBe(seconds.length);
  const status = `${service.url}/ingest/${code}?from=2000-01-01&to=2100-01-01`;
  const headers = { authorization: `Bearer ${service.token}` };
  const done = async () => ((await (await fetch(status, { headers })).json()) as any).waiting === 0;
  await vi.waitUntil(done, { timeout: 90_000 });
}

export async function issue(
  service: Service,
  input: object,
): Promise<{ id: string; secret: string }> {
  const mutation =
    'mutation ($input: TokenInput!) { createToken(input: $input) { secret token { id } } }';
  const { secret, token } = await asAdmin(service, mutation, {
    input: { label: 'test', ...input },
  });
  return { id: token.id, secret };
}

/** Runs an operation over a WebSocket. `seen` gathers results, and `errors` what ended it. */
export async function subscribe(
  service: Service,
  query: string,
  token?: string,
  variables?: Record<string, unknown>,
) {
  const client = createClient({
    url: `${service.url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: token ? { authorization: `Bearer ${token}` } : {},
    retryAttempts: 0,
    lazy: false,
    onNonLazyError() {},
  });
  const state = { seen: [] as any[], errors: [] as any[], close: () => client.dispose() };
  const sink = {
    next: (result: any) => state.seen.push(result),
    error: (e: any) => state.errors.push(...[e].flat()),
    complete() {},
  };
  client.subscribe({ query, variables }, sink);
  // Operations start in order, and these take more trips to the database than a subscription does.
  for (let round = 0; round < 3; round++) {
    await client
      .iterate({ query: '{ tweeks { totalCount } stations { code } }' })
      .next()
      .catch(() => {});
  }
  return state;
}
