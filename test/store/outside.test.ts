// A PostgreSQL that is busy, or that its owner has set up otherwise.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { encodeBatch } from '../../src/formats/record-batch.js';
import { closeDatabase, openDatabase, plainQuery } from '../../src/store/database.js';
import { type EmbeddedDatabase, startEmbeddedDatabase } from '../../src/store/embedded/server.js';
import { storeStrokes } from '../../src/store/strokes.js';
import { at, storeAt, T0 } from '../support/archive.js';
import { reportAt, sendReports } from '../support/monitor.js';
import { ask, change, finished, reanalyse, start, trialPlugin } from '../support/reanalysis.js';
import { batchAt, headerFor, upload } from '../support/service-records.js';
import { expectRefusal, Sandbox, sql } from '../support/service.js';

const box = new Sandbox();
let postgres: EmbeddedDatabase;

beforeAll(async () => void (postgres = await startEmbeddedDatabase(box.home)));
afterAll(() => postgres.stop().then(() => box.close()));

const admin = (text: string) => sql(postgres.url, text);

async function createDatabase(name: string, ...settings: string[]): Promise<string> {
  await admin(`CREATE DATABASE ${name}`);
  for (const setting of settings) await admin(`ALTER DATABASE ${name} SET ${setting}`);
  return postgres.url.replace('/postgres?', `/${name}?`);
}

/** With a station `A` that has two tweeks. */
async function serve(url: string, env = {}) {
  const args = [...trialPlugin(box), '--inverter', 'trial', '--workers', '1'];
  const service = await box.serve(args, { env: { DATABASE_URL: url, ...env } });
  onTestFinished(async () => void (await service.stop('SIGKILL')));
  await service.createStation({ code: 'A', channels: ['b'] });
  await storeAt(service, 'A', [0, 1]);
  return service;
}

async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

async function waiting(name: string): Promise<number> {
  const text = `SELECT FROM pg_stat_activity WHERE datname = '${name}' AND wait_event_type = 'Lock'`;
  return (await admin(text)).length;
}

test('a queue that is opened while connections are refused works once they are taken', async () => {
  const service = await serve(await createDatabase('refusing'));
  await admin('ALTER DATABASE refusing ALLOW_CONNECTIONS false');
  const id = await start(service, { station: 'A' });
  await sleep(2500);
  const signal = AbortSignal.timeout(30_000);
  expect((await fetch(service.url, { signal })).status).toBe(200);
  await admin('ALTER DATABASE refusing ALLOW_CONNECTIONS true');
  expect(await finished(service, id)).toMatchObject({ state: 'DONE', doneCount: 2 });
  expect(service.launched.output.stderr).toMatch(/not currently accepting connections/);
});

test('a worker whose statements fail pauses between its tries', async () => {
  const url = await createDatabase('failing');
  const service = await serve(url);
  // A sequence keeps its count though the statement fails.
  await sql(
    url,
    `CREATE SEQUENCE tries;
     CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql
       AS $$ BEGIN PERFORM nextval('public.tries'); RAISE 'no room'; END $$;
     CREATE TRIGGER refuse BEFORE UPDATE ON bullmq.job FOR EACH ROW EXECUTE FUNCTION refuse()`,
  );
  const stored = storeAt(service, 'A', [2]);
  await expect.poll(() => service.launched.output.stderr).toMatch(/no room/);
  await sleep(1000);
  await sql(url, 'DROP TRIGGER refuse ON bullmq.job');
  await stored;
  const [{ last_value }] = await sql(url, 'SELECT last_value FROM tries');
  expect(Number(last_value)).toBeLessThan(20);
});

test('the queues work though DATABASE_URL has options', async () => {
  const service = await serve(`${await createDatabase('optioned')}&options=-c%20jit%3Doff`);
  expect(await service.count('tweeks')).toBe(2);
});

test('uploads at once store an arrival once, whatever the default isolation', async () => {
  const url = await createDatabase('isolated', "default_transaction_isolation = 'repeatable read'");
  const service = await serve(url);
  const blocker = await connect(url);
  await blocker.query('BEGIN; SELECT FROM stations FOR NO KEY UPDATE');
  const uploads = [0, 10].map((us) => upload(service, 'A', batchAt([T0 + 5e6 + us])));
  await expect.poll(() => waiting('isolated')).toBe(2);
  await blocker.query('COMMIT');
  expect((await Promise.all(uploads)).map(({ answer }) => answer.stored).sort()).toEqual([0, 1]);
});

test.for([
  ['digits', 'extra_float_digits = 0'],
  ['path', 'search_path = elsewhere'],
  ['idle', "idle_in_transaction_session_timeout = '300ms'"],
])('a stroke is stored and read exactly: %s', async ([name, setting]) => {
  const db = await openDatabase(await createDatabase(name, setting));
  onTestFinished(() => closeDatabase(db));
  const stroke = { timeUs: T0, latitude: 0.1 + 0.2, longitude: 1 / 3 };
  async function* batches() {
    yield [stroke];
  }
  await storeStrokes(db, 0, batches());
  // As when a clusterer runs.
  const read = await db.$transaction((tx) => sleep(600).then(() => tx.stroke.findFirst()));
  expect(read).toEqual({ ...stroke, ownerId: 0, timeUs: BigInt(T0) });
});

test("plain SQL goes on after a panic of Prisma's query compiler", async () => {
  const db = await openDatabase(await createDatabase('panicked'));
  onTestFinished(() => closeDatabase(db));
  const where = { modes: { path: ['0'], lte: Infinity } };
  await expect(db.solution.count({ where })).rejects.toThrow();
  expect(await db.station.count()).toBe(0);
  expect(await plainQuery(db, 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
});

test('a server before version 14 is refused before it is changed', async () => {
  const url = await createDatabase('old', 'search_path = older, pg_catalog');
  await sql(
    url,
    `CREATE SCHEMA older;
     CREATE FUNCTION older.current_setting(text) RETURNS text LANGUAGE sql AS $$ SELECT '130023' $$`,
  );
  const outcome = await box.run(['worker'], { env: { DATABASE_URL: url } });
  expectRefusal(outcome, 1, /PostgreSQL 13.*14 or later/);
  expect(await sql(url, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});

test('a query waits for a free connection as long as a statement may hold one', async () => {
  const url = await createDatabase('busy');
  const service = await serve(url, { TWEEKSCOPE_STATEMENT_LIMIT_S: '120' });
  const blocker = await connect(url);
  await blocker.query('BEGIN; LOCK institutes');
  const answers = Array.from({ length: 12 }, () => service.post('{ institutes { code } }'));
  await expect.poll(() => waiting('busy')).toBe(10);
  await sleep(10_500);
  await blocker.query('COMMIT');
  expect(await Promise.all(answers)).toEqual(Array(12).fill({ data: { institutes: [] } }));
});

test('a change to an analysis that loses a deadlock is made again', async () => {
  const url = await createDatabase('deadlocked', "deadlock_timeout = '3s'");
  const service = await serve(url);
  const { id } = await reanalyse(service, { station: 'A' });
  // The order in which the keeper of cells locks: an old cell, then the analysis for a new one.
  const keeper = await connect(url);
  await keeper.query(
    `INSERT INTO cells VALUES (-1, 1, ${id}, -9, '', 0, 0, 0, 0, 0, 0, 0, '[]', '[]', '{}')`,
  );
  await keeper.query("BEGIN; SET deadlock_timeout = '1min'; UPDATE cells SET label = 'B'");
  const deleted = change(service, 'delete', id).catch(String);
  await expect.poll(() => waiting('deadlocked')).toBe(1);
  await keeper.query(`SELECT FROM analyses WHERE id = ${id} FOR KEY SHARE; COMMIT`);
  expect(await deleted).toBe(id);
});

test('an upload to a known recording or layout uses up none of the 32-bit ids', async () => {
  const url = await createDatabase('counted');
  const service = await serve(url);
  for (const minute of [1, 2, 3]) {
    const header = headerFor(T0, T0 + minute * 60e6);
    expect((await upload(service, 'A', encodeBatch({ header, records: [] }))).status).toBe(200);
    expect((await sendReports(service, 'A', [reportAt(minute)])).answer.stored).toBe(1);
  }
  const next = `SELECT nextval('recordings_id_seq') AS a, nextval('monitor_layouts_id_seq') AS b`;
  expect(await sql(url, next)).toEqual([{ a: '2', b: '2' }]);
});

test('a comparison takes more recordings than a statement takes parameters', async () => {
  const url = await createDatabase('recut');
  const service = await serve(url);
  await storeAt(service, 'A', [-5]);
  const { id } = await reanalyse(service, { station: 'A', from: '2030-01-01' });
  // One recording for each second from T0, in which another front end found an atmospheric.
  await sql(
    url,
    `WITH r AS (
       INSERT INTO recordings (station_id, name, start_us, end_us, front_end, front_end_key, recut)
       SELECT 1, '', ${T0} + n * 1e6, ${T0} + n * 1e6 + 5e5, '{}', 'recut', true
       FROM generate_series(0, 12000) n RETURNING id, end_us
     ), a AS (
       INSERT INTO atmospherics (station_id, recording_id, time_us, clipped, provisional, hidden)
       SELECT 1, id, end_us, false, true, true FROM r RETURNING id, recording_id)
     INSERT INTO recuts (analysis_id, atmospheric_id, recording_id, bytes)
     SELECT ${id}, id, recording_id, '' FROM a; ANALYZE`,
  );
  const page = async (after: string | null) => {
    const query = `query ($after: String) { compareAnalyses(analysis: ${id}) {
      onlyInAgainst(first: 1, after: $after) { totalCount nodes { time } pageInfo { hasNextPage endCursor } } } }`;
    return (await ask(service, query, { after })).onlyInAgainst;
  };
  const first = await page(null);
  expect(first).toMatchObject({ totalCount: 2, nodes: [{ time: at(0) }] });
  expect(await page(first.pageInfo.endCursor)).toMatchObject({
    nodes: [{ time: at(1) }],
    pageInfo: { hasNextPage: false },
  });
});
