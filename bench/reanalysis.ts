import { BUILTIN_PLUGINS, createAnalyser, parseChannels, Registry } from '../dist/index.js';
import { decodeRecord } from '../src/formats/record-codec.js';
import {
  ask,
  change,
  finished,
  start,
  startWorker,
  trialPlugin,
} from '../test/support/reanalysis.js';
import { batchAt, upload } from '../test/support/service-records.js';
import { type Launched, Sandbox, type Service, sql } from '../test/support/service.js';
import { peakMbOf, verdict } from './measure.js';

const TIMED_RECORDS = 24_000;
const LONG_MS = 3600_000;

/** Gives a new station `count` Records, which repeat those of the station `from`. */
export async function copyRecords(
  service: Service,
  from: string,
  code: string,
  count: number,
): Promise<void> {
  await service.createStation({ code });
  await sql(
    service.databaseUrl,
    `WITH models AS (
       SELECT row_number() OVER () - 1 AS place, count(*) OVER () AS total, recording_id, bytes
       FROM records JOIN atmospherics a ON a.id = atmospheric_id
       WHERE station_id = (SELECT id FROM stations WHERE code = '${from}')
     ), made AS (
       INSERT INTO atmospherics (station_id, recording_id, time_us, clipped)
       SELECT (SELECT id FROM stations WHERE code = '${code}'), (SELECT min(recording_id) FROM models), n * 1000000, false
       FROM generate_series(1::bigint, ${count}) n RETURNING id
     )
     INSERT INTO records SELECT id, bytes FROM made JOIN models ON place = id % (SELECT count(*) FROM models);
     ANALYZE`,
  );
}

/** From the request to DONE, by the service's clock. */
export async function secondsFor(service: Service, input: object): Promise<number> {
  const id = await start(service, input);
  const { state, reason } = await finished(service, id, LONG_MS, 1000);
  if (state !== 'DONE') throw new Error(reason);
  const { createdAt, finishedAt } = await ask(
    service,
    `{ analysis(id: ${id}) { createdAt finishedAt } }`,
  );
  await change(service, 'delete', id);
  return (Date.parse(finishedAt) - Date.parse(createdAt)) / 1000;
}

/** The same Records through the same Analysis, decoded beforehand, on this thread. */
async function inversionSeconds(service: Service): Promise<number> {
  const rows = await sql(
    service.databaseUrl,
    'SELECT bytes FROM records ORDER BY atmospheric_id LIMIT 500',
  );
  const [{ definition }] = await sql(
    service.databaseUrl,
    'SELECT definition FROM analyses WHERE id = 1',
  );
  const records = rows.map(({ bytes }) => decodeRecord(bytes));
  const analyse = createAnalyser(new Registry(BUILTIN_PLUGINS), definition);
  const station = {
    position: { latitude: 50, longitude: 36 },
    channels: parseChannels(['ez', 'bn', 'be']),
    orientationDeg: 0,
  };
  for (const record of records) await analyse(record, station);
  const startMs = performance.now();
  for (let i = 0; i < TIMED_RECORDS; i++) await analyse(records[i % records.length], station);
  return (performance.now() - startMs) / 1000;
}

export async function benchReanalysis(): Promise<void> {
  const box = new Sandbox();
  try {
    const service = await box.serve(['--workers', '0']);
    const workers: Launched[] = [await startWorker(box, [])];
    await service.createStation({ code: 'DEMO' });
    await box.ingest('DEMO');
    await copyRecords(service, 'DEMO', 'MANY', TIMED_RECORDS);
    // A new thread runs slowly until it has been compiled, which a long reanalysis does not notice.
    const warmSeconds = async (): Promise<number> => {
      await secondsFor(service, { station: 'MANY', to: '1970-01-01T00:30Z' });
      return secondsFor(service, { station: 'MANY' });
    };
    const bareS = await inversionSeconds(service);
    const oneS = await warmSeconds();
    workers.push(await startWorker(box, []));
    const twoS = await warmSeconds();
    const rate = (seconds: number): string =>
      `${(TIMED_RECORDS / seconds).toFixed(0)} records a second`;
    verdict(
      `queue and database add ${(100 * (oneS / bareS - 1)).toFixed(0)} %: ${rate(oneS)} against ${rate(bareS)} (goal 25 %)`,
      oneS <= 1.25 * bareS,
    );
    verdict(
      `two workers are ${(oneS / twoS).toFixed(2)} times as fast as one: ${rate(twoS)} (goal 1.5)`,
      oneS >= 1.5 * twoS,
    );
  } finally {
    await box.close();
  }
}

/** Short Records and an inverter that costs nothing, so that only the machinery is weighed. */
export async function benchReanalysisMemory(): Promise<void> {
  const peaksMb = [];
  for (const count of [1e5, 1e6]) {
    const box = new Sandbox();
    try {
      const service = await box.serve(['--workers', '1', ...trialPlugin(box)]);
      await service.createStation({ code: 'ONE' });
      await upload(service, 'ONE', batchAt([0]));
      await copyRecords(service, 'ONE', 'MANY', count);
      const seconds = await secondsFor(service, { station: 'MANY', inverter: 'trial' });
      peaksMb.push(peakMbOf(service.launched.child.pid!));
      console.log(
        `       ${count} records: ${(count / seconds).toFixed(0)} a second, ${peaksMb.at(-1)!.toFixed(0)} MB`,
      );
    } finally {
      await box.close();
    }
  }
  // Two runs of one size differ by this much, as the collector pleases.
  verdict(
    `a million records take ${(peaksMb[1] / peaksMb[0]).toFixed(2)} times the memory of 100,000 (goal: no more, within 5 %)`,
    peaksMb[1] <= 1.05 * peaksMb[0],
  );
}
