import {
  BUILTIN_PLUGINS,
  createAnalyser,
  DEFAULT_PLUGINS,
  detect,
  parseChannels,
  planAnalysis,
  Registry,
} from '../../src/index.js';

export const KHARKIV = { latitude: 50.0463, longitude: 36.290668 };

export interface RunOptions {
  rateHz?: number;
  names?: string;
  delaysUs?: number[];
  gains?: number[];
  orientationDeg?: number;
  blockFrames?: number;
  startUs?: number;
  plugins?: any[];
  conditioner?: any;
  detector?: any;
  inverter?: any;
  locator?: any;
  limits?: any;
}

/** The whole library path over samples in memory. The test signals ring a flat guide. */
export async function runPipeline(samples: Float32Array[], options: RunOptions = {}) {
  const { rateHz = 48_000, names = 'ez,bn,be', blockFrames = 10_000, orientationDeg = 0 } = options;
  const registry = new Registry([...BUILTIN_PLUGINS, ...(options.plugins ?? [])]);
  const station = {
    position: KHARKIV,
    orientationDeg,
    channels: parseChannels(names.split(','), options),
  };
  const analyse = createAnalyser(
    registry,
    planAnalysis(registry, {
      inverter: options.inverter ?? { name: DEFAULT_PLUGINS.inverter, options: { guide: 'flat' } },
      locator: options.locator ?? { name: DEFAULT_PLUGINS.locator },
      limits: options.limits,
    }),
  );
  const recording = {
    sampleRateHz: rateHz,
    channelCount: samples.length,
    frameCount: samples[0].length,
    startUs: options.startUs ?? null,
    blocks: Array.from({ length: Math.ceil(samples[0].length / blockFrames) }, (_, i) => ({
      channels: samples.map((each) => each.subarray(i * blockFrames, (i + 1) * blockFrames)),
    })),
  };
  const frontEnd = {
    conditioner: registry.resolve('conditioner', options.conditioner ?? { name: 'hum' }),
    detector: registry.resolve('detector', options.detector ?? { name: 'threshold' }),
  };
  const results = [];
  for await (const found of detect(recording, frontEnd, {
    name: 'test',
    channels: station.channels,
  })) {
    results.push({ ...found, ...(await analyse(found.record, station)) });
  }
  return results;
}
