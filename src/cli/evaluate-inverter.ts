import { type Analysis, createAnalyser } from '../core/analysis.js';
import { optionSchemas } from '../core/options.js';
import type { Registry } from '../core/registry.js';
import { studyPage } from '../plots/study-page.js';
import { runStudy, type Study, type StudyRow } from '../simulation/noise-study.js';
import { type OutputFormat, writeOut } from './event-printer.js';
import { loadRegistry } from './load-plugins.js';
import { say } from './messages.js';
import { startProgress } from './progress.js';
import { checkReportPath, writeReport } from './report-file.js';
import { analysisFor, requestFor, type StageFlags } from './stage-flags.js';
import { STUDY_PRINTERS } from './study-printer.js';

export interface EvaluateFlags extends StageFlags, Study {
  readonly format: OutputFormat;
  readonly report?: string;
}

/** Whether the inverter can be told that the guide is flat, and the user has not chosen a guide. */
function wantsFlatGuide(registry: Registry, flags: StageFlags): boolean {
  const { name, options = {} } = requestFor(registry, 'inverter', flags);
  const schemas = optionSchemas(registry.get('inverter', name).options);
  return 'guide' in schemas && !('guide' in options) && schemas.guide.safeParse('flat').success;
}

function describe({ inverter }: Analysis, study: Study, madeFlat: boolean): string[] {
  const options = Object.entries(inverter.options).map(
    ([name, value]) => `${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  );
  return [
    `${[`${inverter.name} ${inverter.version}`, ...options].join(', ')}.`,
    `Simulation: ${study.trials} noisy copies of a 40 ms model tweek, H = ${study.referenceHeightKm} km, ζ = ${study.scaleHeightKm} km, seed ${study.seed}.`,
    ...(madeFlat
      ? ["The model's guide is flat, so guide=flat was set; --set inverter.guide=… overrides it."]
      : []),
  ];
}

/** Runs `tweekscope evaluate`. False if the inverter failed on any trial. */
export async function evaluateInverter(flags: EvaluateFlags): Promise<boolean> {
  const registry = await loadRegistry(flags.plugin);
  const madeFlat = wantsFlatGuide(registry, flags);
  const flat = madeFlat ? [{ stage: 'inverter', option: 'guide', value: 'flat' }] : [];
  const analysis = analysisFor(registry, { ...flags, set: [...(flags.set ?? []), ...flat] });
  if (flags.report !== undefined) await checkReportPath(flags.report);
  const description = describe(analysis, flags, madeFlat);
  description.forEach(say);

  const { header, line } = STUDY_PRINTERS[flags.format];
  if (header !== null) await writeOut(header);
  const rows: StudyRow[] = [];
  const progress = startProgress('evaluate', flags.rangesKm.length * flags.snrsDb.length);
  try {
    for await (const row of runStudy(flags, createAnalyser(registry, analysis))) {
      progress.update(rows.push(row));
      await writeOut(line(row));
    }
  } finally {
    progress.stop();
  }
  if (flags.report !== undefined) await writeReport(flags.report, studyPage(rows, description));
  const failure = rows.find((row) => row.failure !== null)?.failure;
  const failed = rows.reduce((total, row) => total + row.failed, 0);
  if (failure) say(`${failed} of ${rows.length * flags.trials} trials failed. ${failure}`);
  return failed === 0;
}
