import { workerData } from 'piscina';
import { createAnalyser } from '../core/analysis.js';
import type { Solution } from '../core/solution.js';
import type { WorkerSetup, WorkerTask } from './analysis-pool.js';
import { loadRegistry } from './load-plugins.js';

const { modules, analysis } = workerData as WorkerSetup;
const analyse = createAnalyser(await loadRegistry(modules), analysis);

export default function run({ record, station }: WorkerTask): Promise<Solution> {
  return analyse(record, station);
}
