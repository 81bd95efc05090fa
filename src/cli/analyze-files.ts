import { type Analysis, provenanceOf } from '../core/analysis.js';
import { UsageError } from '../core/errors.js';
import { type AtmosphericEvent, toEvent } from '../core/event.js';
import { type Detection, type FrontEnd, listen } from '../core/front-end.js';
import { joined, type Part } from '../core/join.js';
import type { Registry } from '../core/registry.js';
import type { Station } from '../core/station.js';
import { readSpoolHeader } from '../formats/spool/reader.js';
import type { Report } from '../plots/report.js';
import { type AnalysisPool, mapInOrder, openPool } from './analysis-pool.js';
import { type OutputFormat, startOutput } from './event-printer.js';
import { listInputs } from './inputs.js';
import { loadRegistry } from './load-plugins.js';
import { reportError, say } from './messages.js';
import { countOf, openInputs } from './open-inputs.js';
import { startProgress } from './progress.js';
import { stationOf } from './recorded-station.js';
import { checkReportPath, writeReport } from './report-file.js';
import { correctedStation, refuseStart, spooledDetections } from './spool-input.js';
import { analysisFor, frontEndFor, requestFor, type StageFlags, stageFor } from './stage-flags.js';
import { type StationFlags, stationFrom } from './station-flags.js';
import { sweepBuffers } from './sweep-buffers.js';
import { Tally } from './tally.js';

export interface AnalyzeFlags extends StageFlags, StationFlags {
  readonly start?: number;
  readonly format: OutputFormat;
  readonly report?: string;
  readonly threads: number;
}

interface Run {
  readonly frontEnd: FrontEnd;
  readonly pool: AnalysisPool;
  readonly startUs: number | undefined;
  readonly print: (event: AtmosphericEvent) => Promise<void>;
  readonly tally: Tally;
  readonly report: Report | null;
  readonly stationFor: (channelCount: number) => Station;
  readonly fail: (error: unknown) => void;
}

/** @param earlierS How much had been read before this file. */
type Found = Detection & { readonly file: string; readonly earlierS: number };

async function analyzeAll(
  found: AsyncIterable<Found>,
  station: Station,
  { pool, tally, report, print }: Run,
): Promise<void> {
  const solved = mapInOrder(found, pool.depth, ({ record }) => pool.analyse(record, station));
  for await (const [detection, solution] of solved) {
    const { file, record, earlierS } = detection;
    const event = toEvent(file, detection, solution);
    // The first failure is enough to show the fault; each one stands in its own result.
    if (event.failure && tally.failures === 0)
      say(`${file} at ${event.offsetS} s: ${event.failure}`);
    report?.add(event, record, station, earlierS);
    tally.add(event);
    await print(event);
  }
}

/** Files that make one stream. */
async function analyzeParts(parts: readonly Part[], run: Run): Promise<void> {
  const { frontEnd, tally, fail } = run;
  const station = stationOf(parts[0], run.stationFor(parts[0].recording.channelCount));
  for (const { recording } of parts) recording.warnings?.forEach(say);
  const recording = joined(parts, fail);
  const name = parts[0].file;
  const progress = startProgress(name, recording.frameCount);
  const onProgress = (frames: number): void => {
    progress.update(frames);
    sweepBuffers();
  };
  async function* found(): AsyncGenerator<Found> {
    const settings = { name, channels: station.channels, onProgress, onWarning: say };
    let [file, earlierS] = [name, tally.durationS];
    for await (const { stretch, detection, end } of listen(
      recording,
      frontEnd,
      settings,
      run.pool.startListener,
    )) {
      if (stretch.file !== file) [file, earlierS] = [stretch.file, tally.durationS];
      if (detection) yield { ...detection, file, earlierS };
      else tally.durationS += end.durationS;
    }
  }
  await analyzeAll(found(), station, run).finally(() => progress.stop());
  tally.files += parts.length;
}

async function analyzeSpoolFile(file: string, flags: StationFlags, run: Run): Promise<void> {
  refuseStart(file, run.startUs);
  const header = await readSpoolHeader(file);
  if (!header) return;
  const station = correctedStation(file, header.station, flags);
  const { conditioner, detector } = header.frontEnd;
  run.report?.setStages({ conditioner, detector });
  const earlierS = run.tally.durationS;
  const detections = spooledDetections(
    file,
    header,
    (readS) => (run.tally.durationS = earlierS + readS),
  );
  async function* found(): AsyncGenerator<Found> {
    for await (const detection of detections) yield { ...detection, file, earlierS };
  }
  await analyzeAll(found(), station, run);
  run.tally.files++;
}

async function newReport(
  registry: Registry,
  flags: AnalyzeFlags,
  analysis: Analysis,
): Promise<Report> {
  const { Report } = await import('../plots/report.js');
  const [conditioner, detector] = (['conditioner', 'detector'] as const).map((kind) =>
    provenanceOf(registry, kind, requestFor(registry, kind, flags)),
  );
  const { inverter, locator, limits } = analysis;
  return new Report({ conditioner, detector, inverter, locator }, limits);
}

/** Runs `tweekscope analyze`. False if any file or record failed; the others are still analysed. */
export async function analyzeFiles(
  paths: readonly string[],
  flags: AnalyzeFlags,
): Promise<boolean> {
  const stationFor = stationFrom(flags);
  const registry = await loadRegistry(flags.plugin);
  const acquisition = stageFor(registry, 'acquisition', flags);
  const frontEnd = frontEndFor(registry, flags);
  const analysis = analysisFor(registry, flags);
  let ok = true;
  const fail = (error: unknown): void => {
    reportError(error);
    ok = false;
  };
  const files = await listInputs(paths, fail, registry);
  const inputs = await openInputs(files, acquisition, flags.start, fail);
  if (flags.start !== undefined && countOf(inputs) > 1) {
    throw new UsageError(
      'BAD_TIME',
      `--start fits one recording but ${countOf(inputs)} were named; analyse them one at a time.`,
    );
  }
  if (flags.report !== undefined) await checkReportPath(flags.report);

  const report = flags.report === undefined ? null : await newReport(registry, flags, analysis);
  const print = await startOutput(flags.format);
  const tally = new Tally();
  const pool = await openPool(
    registry,
    { modules: flags.plugin ?? [], detector: requestFor(registry, 'detector', flags), analysis },
    flags.threads,
  );
  const run: Run = { frontEnd, pool, startUs: flags.start, print, tally, report, fail, stationFor };
  for (const input of inputs) {
    const analysing =
      'run' in input ? analyzeParts(input.run, run) : analyzeSpoolFile(input.spoolFile, flags, run);
    await analysing.catch(fail);
  }
  await pool.close();

  if (tally.files > 0) {
    say(tally.summary());
    if (report && flags.report) await writeReport(flags.report, report.html(tally.summary()));
  }
  return ok && tally.failures === 0;
}
