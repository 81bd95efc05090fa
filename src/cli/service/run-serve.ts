import { join, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { provenanceOf } from '../../core/analysis.js';
import { VERSION } from '../../core/version.js';
import { runService } from '../../server/service.js';
import { firstQuery } from '../../server/welcome.js';
import { ADMIN_TOKEN_FILE } from '../../store/data-folder.js';
import { loadRegistry } from '../load-plugins.js';
import { printable } from '../printable.js';
import { analysisFor, requestFor, type StageFlags } from '../stage-flags.js';
import { DEMO_STATION, loadDemo } from './demo.js';
import { announce, defaultDataFolder, tokenSetting } from './local.js';
import { recordingReader } from './recording-reader.js';
import { contactSetting, databaseSetting, limitSettings } from './settings.js';
import { inWorkshop } from './workshop.js';

export interface ServeFlags extends StageFlags {
  readonly data?: string;
  readonly host: string;
  readonly port: number;
  readonly demo?: boolean;
  readonly workers: number;
}

export async function runServe(flags: ServeFlags, signal: AbortSignal): Promise<void> {
  // Left alone, V8 lets a long export's garbage grow to four times the live heap, and has each small
  // collection wait for helper threads while the solvers fill the cores.
  setFlagsFromString('--heap-growing-percent=50 --no-parallel-scavenge');
  const { host, port, demo = false } = flags;
  const registry = await loadRegistry(flags.plugin);
  const analysis = analysisFor(registry, flags);
  const clusterer = provenanceOf(registry, 'clusterer', requestFor(registry, 'clusterer', flags));
  const folder = resolve(flags.data ?? defaultDataFolder(demo));
  const databaseUrl = databaseSetting();
  const adminToken = tokenSetting('TWEEKSCOPE_ADMIN_TOKEN');
  const limits = limitSettings();
  let withdraw: (() => Promise<void>) | undefined;
  await inWorkshop(registry, flags, signal, async (workshop) => {
    const { log } = workshop;
    await runService({
      ...{ folder, host, port, databaseUrl, adminToken, analysis, clusterer },
      ...limits,
      contact: contactSetting(),
      ...workshop,
      readRecording: recordingReader(flags.plugin ?? []),
      async prepare(service) {
        withdraw = await announce({ url: service.url, token: service.adminToken });
        if (demo) await loadDemo(service);
      },
      onReady({ url }) {
        log.info({ url, version: VERSION, inverter: analysis.inverter.name }, 'ready');
        const lines = [
          `tweekscope is ready at ${url}`,
          `Archive: ${databaseUrl ? 'the database of DATABASE_URL' : folder}`,
          `Admin token: in ${adminToken ? 'TWEEKSCOPE_ADMIN_TOKEN' : join(folder, ADMIN_TOKEN_FILE)}`,
          ...(demo ? [`The station ${DEMO_STATION.code} holds simulated data.`] : []),
          `Web app: ${url}/`,
          `Explorer: ${url}/graphql`,
          'A first query:',
          `  ${firstQuery(url)}`,
        ];
        process.stdout.write(`${lines.map(printable).join('\n')}\n`);
      },
    });
    log.info('stopped');
  }).finally(() => withdraw?.());
}
