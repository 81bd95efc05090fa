import {
  argMax,
  ComplexVector,
  type Field,
  meanSquare,
  powerAt,
  quantile,
  type Tail,
  withVectors,
} from '../../../plugin.js';
import type { Sensing } from './phase-law.js';
import type { TailSpectra } from './tail-spectra.js';

type Bands = readonly (readonly number[])[];

/** Just above the cut-offs of the first modes, where the tail is purest. */
const USUAL_BANDS_HZ: Bands = [
  [1450, 2050],
  [3000, 3900],
];
/** Loops that differ more than this in power are not a matched pair. */
const MAX_IMBALANCE = 1e4;
/** |p·p| is 1 for a linear polarisation p and 0 for a circular one. */
const MAX_LINEARITY = 0.7;
const MOSTLY = 0.8;

export interface Combination {
  /** A complex weight for each channel, interleaved. They bring the spectra to a peak of 1 or so. */
  readonly weights: readonly number[];
  readonly sensing: Sensing;
  /** The weights are estimates, which gain from knowing where the modes are. */
  readonly estimated: boolean;
}

/** The same scales, shrunk or stretched alike so that single precision has room on both sides. */
function normalised({ channel }: TailSpectra, scales: readonly number[]): number[] {
  const peaks = scales.map(
    (scale, c) => scale && scale * Math.max(channel(c).re.peak(), channel(c).im.peak()),
  );
  const peak = Math.max(...peaks) || 1;
  return scales.map((scale) => scale / peak);
}

/**
 * The sum of x·x* over the bands, with each bin's vector x scaled to unit length. The head has its
 * energy in few directions but so much of it that, unscaled, it would decide everything.
 */
function coherency(
  { channel, binHz }: TailSpectra,
  scales: readonly number[],
  bandsHz: Bands,
): number[][] {
  const rows = scales.map(() => new Array<number>(2 * scales.length).fill(0));
  const used = [...scales.keys()].filter((c) => scales[c] !== 0);
  const spectra = used.map(channel);
  for (const [fromHz, toHz] of bandsHz) {
    const to = Math.min(spectra[0].length, Math.ceil(toHz / binHz));
    const from = Math.min(to, Math.round(fromHz / binHz));
    withVectors(() => {
      const x = used.map((c, a) =>
        ComplexVector.combination([spectra[a].slice(from, to)], [scales[c], 0]),
      );
      const powers = x.map((each) => each.powers()).reduce((a, b) => a.plus(b));
      const shares = powers.atLeast(1e-30).inverse();
      used.forEach((row, a) => {
        const weighed = x[a].weighed(shares);
        used.forEach((column, b) => {
          const { re, im } = weighed.dot(x[b]);
          rows[row][2 * column] += re;
          rows[row][2 * column + 1] += im;
        });
      });
    });
  }
  return rows;
}

/** The leading eigenvector of a Hermitian matrix, by repeated multiplication. */
function principal(rows: readonly number[][]): Float64Array {
  const strongest = argMax(rows.map((row, c) => row[2 * c]));
  let vector = new Float64Array(2 * rows.length).fill(1, 2 * strongest, 2 * strongest + 1);
  for (let round = 0; round < 20; round++) {
    const next = new Float64Array(vector.length);
    rows.forEach((row, a) => {
      for (let i = 0; i < row.length; i += 2) {
        next[2 * a] += row[i] * vector[i] - row[i + 1] * vector[i + 1];
        next[2 * a + 1] += row[i] * vector[i + 1] + row[i + 1] * vector[i];
      }
    });
    const length = Math.hypot(...next) || 1;
    vector = next.map((value) => value / length);
  }
  return vector;
}

/** A channel's noise in the band of the first modes: that of its quieter stretches. */
function noiseLevel(samples: ArrayLike<number>, sampleRateHz: number): number {
  // A second difference and a leaky sum make a rough band-pass at 2 kHz.
  const far = Math.round(sampleRateHz / 4400);
  const keep = Math.exp((-2 * Math.PI * 2000) / sampleRateHz);
  const chunk = new Float64Array(Math.round(0.004 * sampleRateHz));
  const powers: number[] = [];
  for (let from = 0; from + chunk.length + 2 * far < samples.length; from += chunk.length) {
    let held = 0;
    for (let i = 0, at = from; i < chunk.length; i++, at++) {
      chunk[i] = held = keep * held + samples[at] - 2 * samples[at + far] + samples[at + 2 * far];
    }
    powers.push(meanSquare(chunk));
  }
  return Math.sqrt(quantile(powers, 0.3));
}

/** What a combination senses, from its polarisation `p` over the channels. */
function sensingOf(p: Float64Array, fields: readonly Field[]): Sensing {
  let [re, im] = [0, 0];
  const shares = { electric: 0, magnetic: 0, unknown: 0 };
  fields.forEach((field, c) => {
    re += p[2 * c] ** 2 - p[2 * c + 1] ** 2;
    im += 2 * p[2 * c] * p[2 * c + 1];
    shares[field === 'unknown' ? field : field.startsWith('e') ? 'electric' : 'magnetic'] +=
      powerAt(p, c);
  });
  if (Math.hypot(re, im) < MAX_LINEARITY) return 'circular';
  return (['electric', 'magnetic'] as const).find((kind) => shares[kind] > MOSTLY) ?? 'unknown';
}

/** Channels of unknown direction: the combination that holds the most of the tail. */
function adaptive(
  tail: Tail,
  spectra: TailSpectra,
  fields: readonly Field[],
  bandsHz: Bands,
): Combination {
  const levels = tail.channels.map((samples) => noiseLevel(samples, tail.sampleRateHz));
  const floor = 1e-6 * Math.max(...levels);
  const scales = normalised(
    spectra,
    levels.map((level) => (floor > 0 ? (level > floor ? 1 / level : 0) : 1)),
  );
  const p = principal(coherency(spectra, scales, bandsHz));
  return {
    estimated: fields.length > 1,
    weights: Array.from(p, (value, i) => (i % 2 ? -value : value) * scales[i >> 1]),
    sensing: sensingOf(p, fields),
  };
}

/**
 * How to add the channels. Two known loops give bn ± j·be, whichever holds the tail: that doubles
 * its power against noise and shuts out the other polarisation, whatever the bearing.
 */
export function chooseCombination(
  tail: Tail,
  spectra: TailSpectra,
  fields: readonly Field[],
  bandsHz = USUAL_BANDS_HZ,
): Combination {
  const [north, east] = [fields.indexOf('bn'), fields.indexOf('be')];
  if (north >= 0 && east >= 0) {
    const scales = normalised(
      spectra,
      fields.map((_, c) => (c === north || c === east ? 1 : 0)),
    );
    const rows = coherency(spectra, scales, bandsHz);
    if (
      Math.abs(Math.log(rows[north][2 * north] / rows[east][2 * east])) < Math.log(MAX_IMBALANCE)
    ) {
      const weights = new Array<number>(2 * fields.length).fill(0);
      weights[2 * north] = scales[north];
      weights[2 * east + 1] = rows[north][2 * east + 1] < 0 ? -scales[east] : scales[east];
      return { weights, sensing: 'circular', estimated: false };
    }
  }
  return adaptive(tail, spectra, fields, bandsHz);
}
