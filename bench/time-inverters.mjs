// Prints each inverter's processor time as JSON. It runs under plain Node, for the loader of the
// TypeScript benchmarks rewrites whatever they import, which slows closures down.
import * as ts from '../dist/index.js';

const ROUNDS = 15;

/** Records of simulated tweeks from 300 to 3,000 km, as the front end cuts them. */
async function nightRecords(registry) {
  const scene = { ...ts.DEFAULT_SCENE, cells: 0, rangesKm: [300, 3000] };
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
  const records = [];
  for await (const { record } of ts.detect(recording, frontEnd, { name: 'night', channels })) {
    records.push(ts.toFieldRecord(record, { channels, position: null, orientationDeg: 0 }));
  }
  return records;
}

const registry = new ts.Registry(ts.BUILTIN_PLUGINS);
const records = await nightRecords(registry);
const results = [];
for (const { name } of registry.list('inverter')) {
  const { plugin, options } = registry.resolve('inverter', { name });
  const timesMs = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = process.cpuUsage();
    for (const record of records) await plugin.invert(record, options);
    const { user, system } = process.cpuUsage(start);
    timesMs.push((user + system) / 1000 / records.length);
  }
  // The median leaves out the rounds in which the compiler warms up.
  const ms = timesMs.sort((a, b) => a - b)[ROUNDS >> 1];
  results.push({
    name,
    ms,
    count: records.length,
    isDefault: name === ts.DEFAULT_PLUGINS.inverter,
  });
}
console.log(JSON.stringify(results));
