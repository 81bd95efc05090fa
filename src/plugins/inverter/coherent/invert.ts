import {
  type FieldRecord,
  type GuideName,
  type Inversion,
  type RivalHead,
  rivalHeads,
  tailOf,
  withVectors,
} from '../../../plugin.js';
import { disagree, doubtsOf } from './doubts.js';
import { rangBefore } from './earlier-tail.js';
import { flatten } from './flatten.js';
import { measureMixing } from './mixing.js';
import { phaseLaw } from './phase-law.js';
import { chooseCombination, type Combination } from './polarisation.js';
import { beginFit, finishFit, type Refined } from './refine.js';
import { type Candidate, searchRanges } from './search.js';
import {
  type Analytic,
  combine,
  type TailSpectra,
  tailSpectra,
  toAnalytic,
} from './tail-spectra.js';
import { type Reading, readTracks, type Stretch } from './tracks.js';

const SHORTEST_TAIL_S = 0.01;
/** Below these it is no tweek at all; noise alone often comes close to them. */
const MIN_SCORE = 27;
const MIN_SNR = 18;
/** A rival is fitted if its score is at least this share of the best, and can tie within this much. */
const RIVAL_SHARE = 0.75;
const TIE_SCORE = 6;
/** What each e-fold of a fit's SNR adds to its score. */
const SNR_SCORE = 15;
/** Another head within this time is tried as the tail's owner, with so much score for its strength. */
const STRENGTH_SCORE = 5;
const RIVAL_HEAD_S = 0.012;
/** Up to this share above its cut-off a mode has its final polarisation. */
const PURE_BAND = 0.08;

/** The same signal for a head that arrived `laterS` later. */
function seenFrom(signal: Analytic, laterS: number): Analytic {
  return { ...signal, startS: signal.startS - laterS, endS: signal.endS - laterS };
}

/** One record's inversion. */
class Inverter {
  readonly #tail;
  readonly #fields;
  readonly #spoilt: Stretch[];

  constructor(
    private readonly record: FieldRecord,
    private readonly guide: GuideName,
  ) {
    this.#tail = tailOf(record);
    this.#fields = record.channels.map(({ field }) => field);
    this.#spoilt = record.clippedSpans.map(({ from, to }) => [
      this.#delayS(from),
      this.#delayS(to),
    ]);
  }

  #delayS(sample: number): number {
    return (sample - this.record.arrivalSample) / this.record.sampleRateHz;
  }

  #reading(spectra: TailSpectra, { weights, sensing }: Combination): Reading {
    const signal = toAnalytic([{ first: 0, values: combine(spectra, weights) }], spectra);
    return { signal, law: phaseLaw(this.guide, sensing), spoilt: this.#spoilt };
  }

  /** A first fit shows the tail's polarisation, and with it a better way to read the tail. */
  #sharpened(
    reading: Reading,
    spectra: TailSpectra,
    combination: Combination,
    first: Refined,
  ): Reading {
    if (combination.estimated) {
      const bandsHz = first.modes.map(({ cutoffHz }) => [
        cutoffHz - 10,
        (1 + PURE_BAND) * cutoffHz,
      ]);
      return this.#reading(spectra, chooseCombination(this.#tail, spectra, this.#fields, bandsHz));
    }
    if (combination.sensing !== 'circular' || this.guide !== 'magnetised') return reading;
    const weights = combination.weights.map((weight, i) => (i % 2 ? -weight : weight));
    const lowest = { ...first, modes: first.modes.slice(0, 2) };
    const opposite = this.#reading(spectra, { ...combination, weights });
    const mixing = measureMixing(readTracks(reading, lowest), readTracks(opposite, lowest));
    return {
      signal: reading.signal,
      law: phaseLaw(this.guide, 'circular', mixing),
      spoilt: this.#spoilt,
    };
  }

  run(): Inversion | null {
    const tail = this.#tail;
    if (!(tail.endS >= SHORTEST_TAIL_S)) return null;
    const spectra = tailSpectra(tail);
    const combination = chooseCombination(tail, spectra, this.#fields);
    const flattened = flatten(combine(spectra, combination.weights), spectra);
    const search = (signal: Analytic): Candidate[] => searchRanges(signal, this.guide);
    const candidates = search(flattened);
    const bestScore = candidates.at(0)?.score ?? 0;
    if (bestScore < MIN_SCORE) return null;

    let reading = this.#reading(spectra, combination);
    const firsts: { candidate: Candidate; first: Refined }[] = [];
    for (const candidate of candidates) {
      if (candidate.score < Math.max(MIN_SCORE, RIVAL_SHARE * (firsts.at(0)?.candidate.score ?? 0)))
        break;
      const first = beginFit(reading, candidate);
      if (first) firsts.push({ candidate, first });
    }
    if (firsts.length === 0) return null;
    reading = this.#sharpened(reading, spectra, combination, firsts[0].first);
    // The search's score and the fit's SNR go wrong in different ways, so both have a say.
    const [best, ...rivals] = firsts
      .flatMap(({ candidate, first }) => {
        const fit = finishFit(reading, first);
        return fit
          ? [{ fit, candidate, merit: candidate.score + SNR_SCORE * Math.log(fit.snr) }]
          : [];
      })
      .sort((a, b) => b.merit - a.merit);
    if (!best || best.fit.snr < MIN_SNR) return null;

    const { rangeKm, rangeErrorKm, modes } = best.fit;
    const flags = doubtsOf(best.fit, best.candidate.score, this.record, tail);
    if (rivals.some(({ fit, merit }) => merit > best.merit - TIE_SCORE && disagree(best.fit, fit)))
      flags.push('near-tie');
    if (rangBefore(best.fit, tail, combination.weights)) flags.push('earlier-tail');
    const contests = ({ sample, strength }: RivalHead): boolean => {
      const score = search(seenFrom(flattened, this.#delayS(sample))).at(0)?.score ?? 0;
      // A weaker head is the less likely owner, so it must fit the better.
      return score + STRENGTH_SCORE * Math.log(strength) > best.candidate.score - TIE_SCORE;
    };
    if (rivalHeads(this.record, RIVAL_HEAD_S).some(contests)) flags.push('overlap');
    return { rangeKm, rangeErrorKm, modes, flags };
  }
}

/** Searches for the range, fits the best few candidates, and says what there is to doubt. */
export function invertCoherently(record: FieldRecord, guide: GuideName): Inversion | null {
  return withVectors(() => new Inverter(record, guide).run());
}
