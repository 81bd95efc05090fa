import {
  BUILTIN_PLUGINS,
  createAnalyser,
  DEFAULT_PLUGINS,
  detect,
  openRecording,
  parseChannels,
  planAnalysis,
  Registry,
} from '../dist/index.js';
import { borrowing } from '../dist/plugin.js';

/** Runs the default plugins over a recording on this thread, with a stopwatch on each. */
export async function printStageCosts(file: string): Promise<void> {
  const costsMs = { reading: 0, conditioner: 0, detector: 0, inverter: 0, locator: 0 };
  const timed =
    <Args extends unknown[], Result>(stage: keyof typeof costsMs, run: (...args: Args) => Result) =>
    (...args: Args): Result => {
      const startMs = performance.now();
      const result = run(...args);
      costsMs[stage] += performance.now() - startMs;
      return result;
    };
  const registry = new Registry(
    BUILTIN_PLUGINS.map((plugin): typeof plugin => {
      if (plugin.kind === 'inverter')
        return { ...plugin, invert: timed('inverter', plugin.invert.bind(plugin)) };
      if (plugin.kind === 'locator')
        return { ...plugin, locate: timed('locator', plugin.locate.bind(plugin)) };
      if (plugin.kind !== 'conditioner' && plugin.kind !== 'detector') return plugin;
      const create: typeof plugin.create = (stream, options) => {
        const running = plugin.create(stream, options);
        return Object.assign(running, {
          process: timed(plugin.kind, running.process.bind(running)),
        });
      };
      return { ...plugin, create } as typeof plugin;
    }).map(borrowing),
  );
  const named = (kind: keyof typeof DEFAULT_PLUGINS) => ({ name: DEFAULT_PLUGINS[kind] });
  const analysis = planAnalysis(registry, {
    inverter: named('inverter'),
    locator: named('locator'),
  });
  const analyse = createAnalyser(registry, analysis);
  const frontEnd = {
    conditioner: registry.resolve('conditioner', named('conditioner')),
    detector: registry.resolve('detector', named('detector')),
  };
  const channels = parseChannels(['ez', 'bn', 'be']);
  const station = { channels, position: { latitude: 50, longitude: 36 }, orientationDeg: 0 };
  const recording = await openRecording(file);
  async function* blocks() {
    let askedMs = performance.now();
    for await (const block of recording.blocks) {
      costsMs.reading += performance.now() - askedMs;
      yield block;
      askedMs = performance.now();
    }
  }

  const startMs = performance.now();
  const found = detect({ ...recording, blocks: blocks() }, frontEnd, { name: file, channels });
  for await (const { record } of found) await analyse(record, station);
  const totalMs = performance.now() - startMs;
  const restMs = Object.values(costsMs).reduce((left, ms) => left - ms, totalMs);
  for (const [stage, ms] of Object.entries({ ...costsMs, 'blocks and Records': restMs })) {
    const share = ((100 * ms) / totalMs).toFixed(0);
    console.log(`       ${stage.padEnd(20)}${(ms / 1000).toFixed(2)} s ${share.padStart(3)} %`);
  }
}
