import type * as Library from '../src/index.js';
import { verdict } from './measure.js';

const GOAL_MS = 5;
const ROUNDS = 15;

/** Records of simulated tweeks from 300 to 3,000 km, as the front end cuts them. */
async function nightRecords(ts: typeof Library, registry: Library.Registry) {
  const scene: Library.Scene = { ...ts.DEFAULT_SCENE, cells: 0, rangesKm: [300, 3000] };
  const recording = {
    sampleRateHz: scene.sampleRateHz,
    channelCount: scene.fields.length,
    frameCount: null,
    startUs: null,
    blocks: ts.simulateScene(scene),
  };
  const frontEnd = {
    conditioner: registry.resolve('conditioner', { name: ts.DEFAULT_PLUGINS.conditioner }),
    detector: registry.resolve('detector', { name: ts.DEFAULT_PLUGINS.detector }),
  };
  const channels = ts.parseChannels(scene.fields);
  const records: Library.FieldRecord[] = [];
  for await (const { record } of ts.detect(recording, frontEnd, { name: 'night', channels })) {
    records.push(ts.toFieldRecord(record, { channels, position: null, orientationDeg: 0 }));
  }
  return records;
}

/** The processor time that each built-in inverter takes for a tweek in three channels at 48 kHz. */
export async function benchInverters(): Promise<void> {
  // The built code, for the loader of these sources slows closures down.
  const ts: typeof Library = await import(new URL('../dist/index.js', import.meta.url).href);
  const registry = new ts.Registry(ts.BUILTIN_PLUGINS);
  const records = await nightRecords(ts, registry);
  for (const { name } of registry.list('inverter')) {
    const { plugin, options } = registry.resolve('inverter', { name });
    const timesMs: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const start = process.cpuUsage();
      for (const record of records) await plugin.invert(record, options);
      const { user, system } = process.cpuUsage(start);
      timesMs.push((user + system) / 1000 / records.length);
    }
    // The median leaves out the rounds in which the compiler warms up.
    const ms = timesMs.sort((a, b) => a - b)[ROUNDS >> 1];
    const figure = `${name}: ${ms.toFixed(1)} ms a record, over ${records.length} tweeks`;
    if (name === ts.DEFAULT_PLUGINS.inverter) verdict(`${figure} (goal ${GOAL_MS})`, ms <= GOAL_MS);
    else console.log(`       ${figure}`);
  }
}
