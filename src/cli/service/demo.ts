import { fileURLToPath } from 'node:url';
import { TweekscopeError } from '../../core/errors.js';
import type { Registry } from '../../core/registry.js';
import { parseInstant } from '../../core/time.js';
import type { Running } from '../../server/service.js';
import { createStation, listStations } from '../../store/stations.js';
import { StationClient } from './client.js';
import { analysed, readerFor, uploadFile } from './upload.js';

const FILE = fileURLToPath(new URL('../../../demo/night.wav', import.meta.url));
const START = '2014-08-18T21:00:00Z';

export const DEMO_STATION = {
  code: 'DEMO',
  name: 'Simulated night (demo, not a measurement)',
  latitude: 50.0463,
  longitude: 36.290668,
  channels: ['ez', 'bn', 'be'],
  simulated: true,
};

/** Ingests the demo recording as any other, but only into an archive that is empty or a demo's. */
export async function loadDemo(service: Running, registry: Registry): Promise<void> {
  const { db, url, adminToken } = service;
  const stations = await listStations(db);
  if (stations.length === 0) {
    await createStation(db, DEMO_STATION);
  } else if (!stations.some(({ code, simulated }) => code === DEMO_STATION.code && simulated)) {
    throw new TweekscopeError(
      'REAL_ARCHIVE',
      'This archive has stations of its own, and --demo would mix simulated tweeks into it; leave out --demo or use another archive.',
    );
  }
  const client = new StationClient({ url, token: adminToken }, DEMO_STATION.code);
  const source = { file: FILE, channelsAt: await client.wiring(), startUs: parseInstant(START) };
  await analysed(client, await uploadFile(client, readerFor(registry, {}), source));
}
