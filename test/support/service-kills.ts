import { setTimeout as sleep } from 'node:timers/promises';
import { encodeBatch } from '../../src/formats/record-batch.js';
import { decodeRecord, encodeRecord } from '../../src/formats/record-codec.js';
import { headerFor, recordAt, upload } from './service-records.js';
import { type Sandbox, type Service, sql } from './service.js';
import { random } from './signals.js';

const STATION = 'KILL';
const BATCH_RECORDS = 8;
const SPACING_US = 200_000;
const UPLOADERS = 3;
const MAX_KILL_DELAY_MS = 400;

export const VICTIMS = ['service', 'database', 'both'] as const;

function timesOf(batch: number): number[] {
  return Array.from({ length: BATCH_RECORDS }, (_, i) => (batch * BATCH_RECORDS + i) * SPACING_US);
}

/** Uploads to one archive, kills it in the middle, and keeps account of what was acknowledged. */
export class KillTrial {
  readonly acknowledged = new Set<number>();
  /** Batches that were under way at a kill. They are sent again first, as `ingest` would. */
  #unanswered: number[] = [];
  #batchCount = 0;

  private constructor(
    private readonly box: Sandbox,
    public service: Service,
  ) {}

  static async start(box: Sandbox): Promise<KillTrial> {
    const service = await box.serve();
    await service.createStation({ code: STATION, channels: ['ez'] });
    return new KillTrial(box, service);
  }

  async #uploadOne(): Promise<boolean> {
    const batch = this.#unanswered.pop() ?? this.#batchCount++;
    const times = timesOf(batch);
    const records = times.map((timeUs) => encodeRecord(recordAt(timeUs)));
    const body = encodeBatch({ header: headerFor(times[0], times.at(-1)!), records });
    const reply = await upload(this.service, STATION, body).catch(() => null);
    if (reply?.status === 200) times.forEach((timeUs) => this.acknowledged.add(timeUs));
    else this.#unanswered.push(batch);
    return reply?.status === 200;
  }

  /** Sends SIGKILL at a seeded moment of a stream of uploads, and starts the service again. */
  async killAndRestart(victim: (typeof VICTIMS)[number], seed: number): Promise<void> {
    const { launched, postmaster } = this.service;
    if (!(await this.#uploadOne())) throw new Error(`An upload failed: ${launched.output.stderr}`);
    const uploaders = Array.from({ length: UPLOADERS }, async () => {
      while (await this.#uploadOne());
    });
    await sleep(random(seed).uniform() * MAX_KILL_DELAY_MS);
    if (victim !== 'service') process.kill(postmaster.pid, 'SIGKILL');
    if (victim !== 'database') launched.child.kill('SIGKILL');
    await Promise.all([launched.ended, ...uploaders]);
    this.service = await this.box.serve();
  }

  /** Counts of what must not happen. */
  async faults(): Promise<Record<'lost' | 'doubled' | 'damaged' | 'partial' | 'adrift', number>> {
    const rows = await sql(
      this.service.databaseUrl,
      `SELECT time_us::float8 AS "timeUs", bytes,
         EXISTS (SELECT FROM backlog b WHERE b.atmospheric_id = a.id) <>
         EXISTS (SELECT FROM solutions s WHERE s.atmospheric_id = a.id) AS placed
       FROM atmospherics a LEFT JOIN records ON atmospheric_id = a.id`,
    );
    const stored = new Set<number>(rows.map(({ timeUs }) => timeUs));
    const storedOf = (batch: number) => timesOf(batch).filter((t) => stored.has(t)).length;
    return {
      lost: [...this.acknowledged].filter((timeUs) => !stored.has(timeUs)).length,
      doubled: rows.length - stored.size,
      damaged: rows.filter((r) => !r.bytes || decodeRecord(r.bytes).timeUs !== r.timeUs).length,
      partial: this.#unanswered.filter((batch) => storedOf(batch) % BATCH_RECORDS > 0).length,
      // Neither analysed nor waiting for it, or both.
      adrift: rows.filter(({ placed }) => !placed).length,
    };
  }
}
