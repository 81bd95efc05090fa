import type { Analyser } from '../core/analysis.js';
import { type AtmosphericRecord, toWaveform } from '../core/record.js';
import type { Solution } from '../core/solution.js';
import { parseChannels, type Station } from '../core/station.js';
import { Random } from '../dsp/random.js';
import { sum } from '../dsp/statistics.js';
import { type Ionosphere, modeHeightKm } from '../physics/profile.js';
import {
  cramerRaoBound,
  noiseLevel,
  STUDY_MODES,
  STUDY_SAMPLING,
  studyTweek,
} from './study-tweek.js';

export interface Study extends Ionosphere {
  readonly rangesKm: readonly number[];
  readonly snrsDb: readonly number[];
  readonly trials: number;
  readonly seed: number;
}

/** How the accepted trials measured one quantity. What too few of them gave is null. */
export interface Accuracy {
  readonly trueKm: number;
  readonly count: number;
  /** The mean error. */
  readonly biasKm: number | null;
  /** The standard deviation. */
  readonly scatterKm: number | null;
  /** Cramér and Rao's. */
  readonly boundKm: number;
  /** The share of results whose own error bar, doubled, reaches the truth. */
  readonly withinTwoSigma: number | null;
}

/** The trials at one range and SNR. */
export interface StudyRow {
  readonly rangeKm: number;
  readonly snrDb: number;
  readonly trials: number;
  readonly accepted: number;
  /** Trials on which the plugin failed, and the first reason. */
  readonly failed: number;
  readonly failure: string | null;
  readonly range: Accuracy;
  readonly heights: readonly (Accuracy & { readonly n: number })[];
}

const STATION: Station = { channels: parseChannels(['b']), position: null, orientationDeg: 0 };

function noisyRecord(tweek: Float64Array, snrDb: number, random: Random): AtmosphericRecord {
  const level = noiseLevel(snrDb);
  // A recorder's full scale is 1, and the head is some ten times the rms.
  const samples = tweek.map((value) => (value + level * random.normal()) / 64);
  return {
    timeUs: null,
    sampleRateHz: STUDY_SAMPLING.sampleRateHz,
    arrivalSample: STUDY_SAMPLING.arrivalSample,
    otherArrivalSamples: [],
    clippedSpans: [],
    waveforms: [toWaveform(0, samples)],
  };
}

type Measured = readonly [valueKm: number, errorKm: number | null];

function accuracyOf(results: readonly Measured[], trueKm: number, boundKm: number): Accuracy {
  const count = results.length;
  const misses = results.map(([valueKm]) => valueKm - trueKm);
  const biasKm = sum(misses) / count;
  const covered = results.flatMap(([, errorKm], i) =>
    errorKm === null ? [] : [Number(Math.abs(misses[i]) <= 2 * errorKm)],
  );
  return {
    trueKm,
    count,
    biasKm: count > 0 ? biasKm : null,
    scatterKm:
      count > 1 ? Math.sqrt(sum(misses.map((km) => (km - biasKm) ** 2)) / (count - 1)) : null,
    boundKm,
    withinTwoSigma: covered.length > 0 ? sum(covered) / covered.length : null,
  };
}

/**
 * Inverts noisy copies of a model tweek, as in Krivonos 2017, section 2.5. A row's noise depends
 * only on the seed, its range and its SNR, so every inverter meets the same records.
 */
export async function* runStudy(study: Study, analyse: Analyser): AsyncGenerator<StudyRow> {
  const { referenceHeightKm, scaleHeightKm, trials } = study;
  const models = study.rangesKm.map((rangeKm) => ({ rangeKm, referenceHeightKm, scaleHeightKm }));
  for (const path of models) {
    const { rangeKm } = path;
    const clean = studyTweek(path);
    const bound = cramerRaoBound(path);
    for (const snrDb of study.snrsDb) {
      const random = new Random(study.seed, rangeKm, snrDb);
      const solutions: Solution[] = [];
      for (let trial = 0; trial < trials; trial++) {
        solutions.push(await analyse(noisyRecord(clean, snrDb, random), STATION));
      }
      const tweeks = solutions.flatMap(({ tweek }) => (tweek?.accepted ? [tweek] : []));
      const failures = solutions.flatMap(({ failure }) => failure ?? []);
      const ranges = tweeks.map((tweek): Measured => [tweek.rangeKm, tweek.rangeErrorKm]);
      const heights = STUDY_MODES.map((n, m) => {
        const results = tweeks
          .flatMap(({ modes }) => modes.filter((mode) => mode.n === n))
          .map((mode): Measured => [mode.heightKm, mode.heightErrorKm]);
        const boundKm = noiseLevel(snrDb) * bound.heightsKm[m];
        return { n, ...accuracyOf(results, modeHeightKm(n, path), boundKm) };
      });
      yield {
        rangeKm,
        snrDb,
        trials,
        accepted: tweeks.length,
        failed: failures.length,
        failure: failures.at(0) ?? null,
        range: accuracyOf(ranges, rangeKm, noiseLevel(snrDb) * bound.rangeKm),
        heights,
      };
    }
  }
}
