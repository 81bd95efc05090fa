import { borrows } from './borrowing.js';
import type { PluginKind } from './contracts.js';
import { messageOf, TweekscopeError } from './errors.js';
import { toFieldRecord } from './field-record.js';
import { type Limits, resolveLimits } from './limits.js';
import type { Options } from './options.js';
import type { AtmosphericRecord } from './record.js';
import { describePlugin, type Registry, type Stage, type StageRequest } from './registry.js';
import { checkFix, checkInversion } from './results.js';
import type { Solution } from './solution.js';
import type { Station } from './station.js';
import { toTweek } from './tweek.js';

/** Which plugin ran, and how. */
export interface Provenance {
  readonly name: string;
  readonly version: string;
  /** Every option, defaults included. */
  readonly options: Options;
}

/** Everything besides the Record and its Station that decides a Solution. It is plain JSON. */
export interface Analysis {
  readonly inverter: Provenance;
  readonly locator: Provenance;
  readonly limits: Limits;
}

export interface AnalysisRequest {
  readonly inverter: StageRequest;
  readonly locator: StageRequest;
  /** A `preset`, single limits, or both. */
  readonly limits?: Options;
}

/** A plugin's failure is reported in the Solution, so one Record cannot stop the rest. */
export type Analyser = (record: AtmosphericRecord, station: Station) => Promise<Solution>;

export function provenanceOf(
  registry: Registry,
  kind: PluginKind,
  request: StageRequest,
): Provenance {
  const { plugin, options } = registry.resolve(kind, request);
  // What the user gave wins, since a schema that transforms could not read its own output again.
  return {
    name: plugin.name,
    version: plugin.version,
    options: { ...options, ...request.options },
  };
}

/** Checks a request and pins its versions and defaults. */
export function planAnalysis(registry: Registry, request: AnalysisRequest): Analysis {
  return {
    inverter: provenanceOf(registry, 'inverter', request.inverter),
    locator: provenanceOf(registry, 'locator', request.locator),
    limits: resolveLimits(request.limits),
  };
}

export function pinned<Kind extends PluginKind>(
  registry: Registry,
  kind: Kind,
  use: Provenance,
): Stage<Kind> {
  const plugin = registry.get(kind, use.name);
  if (plugin.version !== use.version) {
    throw new TweekscopeError(
      'PLUGIN_VERSION',
      `${describePlugin(plugin)} is version ${plugin.version} but the analysis needs ${use.version}; install that one or start a new analysis.`,
    );
  }
  return registry.resolve(kind, use);
}

export function createAnalyser(registry: Registry, analysis: Analysis): Analyser {
  const inverter = pinned(registry, 'inverter', analysis.inverter);
  const locator = pinned(registry, 'locator', analysis.locator);

  // New arrays for each Record would cost the collector a quarter of what the analysis costs.
  const spare: Float64Array[] = [];
  const areBorrowed = borrows(inverter.plugin) && borrows(locator.plugin);

  return async (stored, station) => {
    const lent: Float64Array[] = [];
    const record = toFieldRecord(stored, station, (length) => {
      const old = spare.pop();
      lent.push(old?.length === length ? old : new Float64Array(length));
      return lent[lent.length - 1];
    });
    let failure: string | null = null;
    async function attempt<T>(stage: Stage<PluginKind>, run: () => Promise<T>): Promise<T | null> {
      try {
        return await run();
      } catch (error) {
        failure ??= `${describePlugin(stage.plugin)} failed: ${messageOf(error)}`;
        return null;
      }
    }

    const inversion = await attempt(inverter, async () =>
      checkInversion(await inverter.plugin.invert(record, inverter.options)),
    );
    const flags = [...(inversion?.flags ?? []), ...(stored.lossy ? ['lossy-audio'] : [])];
    const tweek =
      inversion && toTweek(inverter.plugin.name, { ...inversion, flags }, analysis.limits);
    const fix = await attempt(locator, async () =>
      checkFix(await locator.plugin.locate(record, locator.options, tweek)),
    );
    if (areBorrowed) spare.push(...lent);
    return {
      bearingDeg: fix?.bearingDeg ?? null,
      bearingAmbiguous: fix?.bearingAmbiguous ?? null,
      location: fix?.location ?? null,
      tweek,
      failure,
    };
  };
}
