import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TweekscopeError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import { openBroker } from '../../jobs/broker.js';
import { startCrew } from '../../jobs/crew.js';
import { briefly } from '../../server/service.js';
import { isClaimed } from '../../store/data-folder.js';
import { closeDatabase, openDatabase } from '../../store/database.js';
import { runningDatabaseUrl } from '../../store/embedded/server.js';
import { loadRegistry } from '../load-plugins.js';
import { plural } from '../messages.js';
import { defaultDataFolder } from './local.js';
import { databaseSetting } from './settings.js';
import { inWorkshop, type Workshop } from './workshop.js';

export interface WorkerFlags {
  readonly data?: string;
  readonly workers: number;
  readonly plugin?: readonly string[];
}

const LOOK_EVERY_MS = 1000;

const pause = (signal: AbortSignal): Promise<void> =>
  sleep(LOOK_EVERY_MS, undefined, { signal }).catch(() => {});

/** Takes jobs for as long as `goOn` says. */
async function work(
  workshop: Workshop,
  databaseUrl: string,
  goOn: () => Promise<boolean>,
): Promise<void> {
  const { signal, log, threads, redisUrl } = workshop;
  const db = await openDatabase(databaseUrl);
  try {
    const broker = await openBroker({ ...workshop, db, databaseUrl });
    const crew = startCrew({ ...workshop, db, broker });
    log.info({ version: VERSION, threads }, 'ready');
    process.stdout.write(
      `The worker is ready, with ${plural(threads, 'thread')} and queues in ${redisUrl ? 'Redis' : 'PostgreSQL'}.\n`,
    );
    while (!signal.aborted && (await goOn())) await pause(signal);
    await briefly(() => crew.close())().finally(() => broker.close());
  } finally {
    await briefly(() => closeDatabase(db))();
  }
}

export async function runWorker(flags: WorkerFlags, signal: AbortSignal): Promise<void> {
  const registry = await loadRegistry(flags.plugin);
  const outside = databaseSetting();
  const folder = resolve(flags.data ?? defaultDataFolder(false));
  const find = async (): Promise<string | null> =>
    outside ?? ((await isClaimed(folder)) ? runningDatabaseUrl(folder) : null);
  if (!(await find())) {
    const message = `No service runs on ${folder}; set DATABASE_URL, or name a running service's folder with --data.`;
    throw new TweekscopeError('NO_ARCHIVE', message);
  }
  await inWorkshop(registry, flags, signal, async (workshop) => {
    // An embedded database comes back on another port when its service is started again.
    for (let first = true; !signal.aborted; first = false) {
      const url = await find();
      if (url) {
        await work(workshop, url, async () => (await find()) === url).catch((error: unknown) => {
          if (first) throw error;
          workshop.onError(error);
        });
      }
      await pause(signal);
    }
    workshop.log.info('stopped');
  });
}
