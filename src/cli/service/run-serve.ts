import { join, resolve } from 'node:path';
import { TweekscopeError } from '../../core/errors.js';
import { runService } from '../../server/service.js';
import { firstQuery } from '../../server/welcome.js';
import { ADMIN_TOKEN_FILE } from '../../store/data-folder.js';
import { loadRegistry } from '../load-plugins.js';
import { reportError, say } from '../messages.js';
import { printable } from '../printable.js';
import { analysisFor, type StageFlags } from '../stage-flags.js';
import { DEMO_STATION, loadDemo } from './demo.js';
import { announce, defaultDataFolder, setting, tokenSetting } from './local.js';
import { startSolver } from './solver.js';

export interface ServeFlags extends StageFlags {
  readonly data?: string;
  readonly host: string;
  readonly port: number;
  readonly demo?: boolean;
  readonly workers: number;
}

function databaseSetting(): string | undefined {
  const url = setting('DATABASE_URL');
  if (url === undefined || /^postgres(ql)?:\/\//.test(url)) return url;
  throw new TweekscopeError(
    'BAD_SETTING',
    'DATABASE_URL does not name a PostgreSQL database; write it like postgresql://user:password@host/name, or unset it.',
  );
}

export async function runServe(flags: ServeFlags, signal: AbortSignal): Promise<void> {
  const { host, port, workers, demo = false, plugin: modules = [] } = flags;
  const registry = await loadRegistry(modules);
  const analysis = analysisFor(registry, flags);
  const folder = resolve(flags.data ?? defaultDataFolder(demo));
  const databaseUrl = databaseSetting();
  const adminToken = tokenSetting('TWEEKSCOPE_ADMIN_TOKEN');
  if (setting('REDIS_URL')) say('REDIS_URL is not used: this release queues jobs in PostgreSQL.');

  const onError = (error: unknown): void => {
    if (!signal.aborted) reportError(error);
  };
  const solver = startSolver({ analysis, modules }, workers, onError);
  let withdraw: (() => Promise<void>) | undefined;
  try {
    await runService({
      ...{ folder, host, port, databaseUrl, adminToken, analysis, workers, signal, onError },
      solve: solver.solve,
      async prepare(service) {
        withdraw = await announce({ url: service.url, token: service.adminToken });
        if (demo) await loadDemo(service, registry);
      },
      onReady({ url }) {
        const lines = [
          `tweekscope is ready at ${url}`,
          `Archive: ${databaseUrl ? 'the database of DATABASE_URL' : folder}`,
          `Admin token: in ${adminToken ? 'TWEEKSCOPE_ADMIN_TOKEN' : join(folder, ADMIN_TOKEN_FILE)}`,
          ...(demo ? [`The station ${DEMO_STATION.code} holds simulated data.`] : []),
          'A first query:',
          `  ${firstQuery(url)}`,
        ];
        process.stdout.write(`${lines.map(printable).join('\n')}\n`);
      },
    });
  } finally {
    await Promise.all([solver.close(), withdraw?.()]);
  }
}
