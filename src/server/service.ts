import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Analysis, Provenance } from '../core/analysis.js';
import { TweekscopeError } from '../core/errors.js';
import { startApi } from '../graphql/api.js';
import { type BrokerSettings, openBroker } from '../jobs/broker.js';
import { keepCells } from '../jobs/cell-keeper.js';
import { type CrewSettings, startCrew } from '../jobs/crew.js';
import { openFreshQueue } from '../jobs/fresh-queue.js';
import { repeat } from '../jobs/repeat.js';
import { defaultAnalysisId } from '../store/backlog.js';
import type { FindCells } from '../store/cells/refresh.js';
import { ADMIN_TOKEN_FILE, claimDataFolder, keptSecret } from '../store/data-folder.js';
import { closeDatabase, type Database, openDatabase } from '../store/database.js';
import { startEmbeddedDatabase } from '../store/embedded/server.js';
import { fireDueSchedules } from '../store/reanalysis/schedules.js';
import { TweekFeed } from '../store/tweek-feed.js';
import { authenticator } from './auth.js';
import { Gate } from './gate.js';
import { listen } from './listener.js';
import type { Logger } from './log.js';
import { Monitor } from './metrics.js';
import { openDesk, type ReadRecording } from './recordings.js';
import { routes } from './routes.js';
import { serveSockets } from './sockets.js';

const CLOSE_TIMEOUT_MS = 4000;
const SCHEDULES_EVERY_MS = 1000;

export interface Running {
  readonly url: string;
  readonly adminToken: string;
  readonly db: Database;
}

export interface ServiceSettings
  extends
    Pick<CrewSettings, 'registry' | 'solvers' | 'threads'>,
    Pick<BrokerSettings, 'redisUrl' | 'jobLockMs'> {
  readonly folder: string;
  readonly host: string;
  readonly port: number;
  /** Without it, PostgreSQL runs in the data folder. */
  readonly databaseUrl?: string;
  /** Without it, one is kept in the data folder. */
  readonly adminToken?: string;
  /** What fresh Records get. */
  readonly analysis: Analysis;
  readonly clusterer: Provenance;
  readonly findCells: FindCells;
  readonly readRecording: ReadRecording;
  /** The limits of the API. */
  readonly statementTimeoutMs: number;
  readonly requestsPerMinute: number;
  /** Whom HAPI's clients may ask. */
  readonly contact: string;
  readonly log: Logger;
  /** Stops the service, even while it starts. */
  readonly signal: AbortSignal;
  /** Runs once requests are answered, before /healthz says ready. */
  prepare(service: Running): Promise<void>;
  onReady(service: Running): void;
  readonly onError: (error: unknown) => void;
}

/** Closing a connection to a database that is gone can wait for ever. */
export function briefly(close: () => Promise<unknown>): () => Promise<unknown> {
  return () => Promise.race([close(), sleep(CLOSE_TIMEOUT_MS, null, { ref: false })]);
}

/** Runs the service until `signal` fires. However it ends, all that it started has stopped. */
export async function runService(settings: ServiceSettings): Promise<void> {
  const { folder, signal, log, onError, registry, analysis, clusterer } = settings;
  const closers: (() => Promise<unknown>)[] = [];
  const endings = [once(signal, 'abort').then(() => new Error('The service was told to stop.'))];
  function started(close: () => Promise<unknown>): void {
    closers.unshift(close);
    signal.throwIfAborted();
  }

  async function startDatabase(): Promise<string> {
    const embedded = await startEmbeddedDatabase(folder);
    const message = `The embedded PostgreSQL has stopped; see ${embedded.logPath}, then start the service again.`;
    endings.push(embedded.ended.then(() => new TweekscopeError('DATABASE_STOPPED', message)));
    started(() => embedded.stop());
    return embedded.url;
  }

  try {
    started(await claimDataFolder(folder));
    const listener = await listen(settings.host, settings.port, onError);
    started(() => listener.close());
    const adminToken = settings.adminToken ?? (await keptSecret(folder, ADMIN_TOKEN_FILE));
    const databaseUrl = settings.databaseUrl ?? (await startDatabase());
    const db = await openDatabase(databaseUrl);
    started(briefly(() => closeDatabase(db)));
    const analysisId = await defaultAnalysisId(db, analysis);
    const broker = await openBroker({ ...settings, db, databaseUrl });
    started(() => Promise.resolve(broker.close()));
    const queue = await openFreshQueue(db, broker, { analysisId, analysis }, onError);
    started(briefly(() => queue.close()));
    const crew = startCrew({ ...settings, db, broker });
    started(briefly(() => crew.close()));
    const scheduler = repeat(() => fireDueSchedules(db, registry), SCHEDULES_EVERY_MS, onError);
    started(() => Promise.resolve(scheduler.stop()));
    const cells = await keepCells(db, clusterer, settings.findCells, onError);
    started(() => Promise.resolve(cells.stop()));
    const lab = {
      registry,
      analysis,
      clusterer,
      wake: () => crew.wake(),
      wakeCells: () => cells.wake(),
    };
    const apiDb = await openDatabase(databaseUrl, settings);
    started(briefly(() => closeDatabase(apiDb)));
    const feed = new TweekFeed(databaseUrl);
    started(briefly(() => feed.close()));
    const gate = new Gate(authenticator(db, adminToken), settings.requestsPerMinute);
    started(() => Promise.resolve(gate.close()));
    const desk = await openDesk(folder, listener.url, settings.readRecording);
    const api = await startApi(onError);
    // The listener closes before what its requests use, though it was opened before them.
    started(() => listener.close().then(() => api.stop()));
    listener.serve(
      routes({
        db,
        apiDb,
        lab,
        queue,
        api,
        gate,
        desk,
        contact: settings.contact,
        monitor: new Monitor(db, log),
        onError,
      }),
    );
    started(briefly(serveSockets(listener.server, { db: apiDb, lab, feed, gate, onError })));

    const running = { url: listener.url, adminToken, db };
    const interruption = Promise.race(endings).then((error) => Promise.reject(error));
    await Promise.race([settings.prepare(running), interruption]);
    listener.ready(() => Promise.all([db.station.findFirst(), queue.check()]));
    settings.onReady(running);
    await interruption;
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    for (const close of closers) await close().catch(onError);
  }
}
