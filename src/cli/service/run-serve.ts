import { join, resolve } from 'node:path';
import { codeOf, messageOf } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import { openLog } from '../../server/log.js';
import { runService } from '../../server/service.js';
import { firstQuery } from '../../server/welcome.js';
import { ADMIN_TOKEN_FILE } from '../../store/data-folder.js';
import { loadRegistry } from '../load-plugins.js';
import { printable } from '../printable.js';
import { analysisFor, type StageFlags } from '../stage-flags.js';
import { DEMO_STATION, loadDemo } from './demo.js';
import { announce, defaultDataFolder, setting, tokenSetting } from './local.js';
import { databaseSetting, limitSettings, logLevelSetting } from './settings.js';
import { startSolver } from './solver.js';

export interface ServeFlags extends StageFlags {
  readonly data?: string;
  readonly host: string;
  readonly port: number;
  readonly demo?: boolean;
  readonly workers: number;
}

export async function runServe(flags: ServeFlags, signal: AbortSignal): Promise<void> {
  const { host, port, workers, demo = false, plugin: modules = [] } = flags;
  const registry = await loadRegistry(modules);
  const analysis = analysisFor(registry, flags);
  const folder = resolve(flags.data ?? defaultDataFolder(demo));
  const databaseUrl = databaseSetting();
  const adminToken = tokenSetting('TWEEKSCOPE_ADMIN_TOKEN');
  const limits = limitSettings();
  const log = openLog(logLevelSetting());
  if (setting('REDIS_URL'))
    log.warn('REDIS_URL is not used: this release queues jobs in PostgreSQL.');

  const onError = (error: unknown): void => {
    if (signal.aborted) return;
    const stack =
      process.argv.includes('--debug') && error instanceof Error ? error.stack : undefined;
    log.error({ code: codeOf(error), stack }, messageOf(error));
  };
  const solver = startSolver({ analysis, modules }, workers, onError);
  let withdraw: (() => Promise<void>) | undefined;
  try {
    await runService({
      ...{ folder, host, port, databaseUrl, adminToken, analysis, workers, signal, onError },
      ...limits,
      log,
      solve: solver.solve,
      async prepare(service) {
        withdraw = await announce({ url: service.url, token: service.adminToken });
        if (demo) await loadDemo(service, registry);
      },
      onReady({ url }) {
        log.info({ url, version: VERSION, inverter: analysis.inverter.name }, 'ready');
        const lines = [
          `tweekscope is ready at ${url}`,
          `Archive: ${databaseUrl ? 'the database of DATABASE_URL' : folder}`,
          `Admin token: in ${adminToken ? 'TWEEKSCOPE_ADMIN_TOKEN' : join(folder, ADMIN_TOKEN_FILE)}`,
          ...(demo ? [`The station ${DEMO_STATION.code} holds simulated data.`] : []),
          `Explorer: ${url}/graphql`,
          'A first query:',
          `  ${firstQuery(url)}`,
        ];
        process.stdout.write(`${lines.map(printable).join('\n')}\n`);
      },
    });
    log.info('stopped');
  } finally {
    await Promise.all([solver.close(), withdraw?.()]);
  }
}
