import { z } from 'zod';
import { BandPass } from '../dsp/butterworth.js';
import { meanSquare, median, sum } from '../dsp/statistics.js';
import { GUIDE_NAMES } from '../physics/guide.js';
import type { Tail } from '../physics/ridge-points.js';
import type { FieldRecord } from './record.js';
import { ownershipDoubts, tailOf } from './tail.js';

export const guideOption = z
  .enum(GUIDE_NAMES)
  .default('magnetised')
  .describe("the waveguide model; flat is the thesis's");

/** The options of the methods that start from the spectrogram. */
export const ridgeOptions = {
  guide: guideOption,
  minSnrDb: z.number().min(0).max(40).default(6).describe('the least SNR of a ridge point'),
  maxGapMs: z.number().min(0).max(50).default(4).describe('a longer gap ends a harmonic'),
};

/** Under this rate not even mode 1 is recorded whole. */
const MIN_RATE_HZ = 7000;
/** A loud head may clip for this long and leave the tail unharmed. */
const MAX_CLIPPED_S = 0.001;
/** With less than this recorded, the end of the ringing has not been seen. */
const MIN_RECORDED_S = 0.02;

const USUAL_CUTOFF_HZ = 1700;
const RIVAL_POWER = 0.4;
/** A stroke's first milliseconds have this many times the power of what follows, in this band. */
const HEAD = { lengthS: 0.003, rise: 2 };
const HEAD_BAND = { lowHz: 1500, lowOrder: 2, highHz: 12_000, highOrder: 4 };

/** Whether a later stroke has a head to match the record's own, and a tail as well. */
function ringsAsLoud(record: FieldRecord, other: number): boolean {
  const { channels, sampleRateHz, arrivalSample } = record;
  const headPower = (from: number): number =>
    sum(
      channels.map(({ samples }) => meanSquare(samples, from, from + HEAD.lengthS * sampleRateHz)),
    );
  return (
    other > arrivalSample &&
    headPower(other) > RIVAL_POWER * headPower(arrivalSample) &&
    !ownershipDoubts({ ...record, arrivalSample: other }, USUAL_CUTOFF_HZ).includes('earlier-tail')
  );
}

/**
 * The record up to the next stroke whose tail would mix with its own, with the loops named. Null for a
 * record that nothing can be measured in.
 */
export function soundTail(record: FieldRecord): Tail | null {
  const { channels, sampleRateHz, arrivalSample } = record;
  if (channels.length === 0 || sampleRateHz < MIN_RATE_HZ) return null;
  if (!(arrivalSample < channels[0].samples.length)) return null;
  if (!channels.every(({ samples }) => Number.isFinite(sum(samples)))) return null;
  const [north, east] = ['bn', 'be'].map((name) =>
    channels.findIndex(({ field }) => field === name),
  );
  const tail = tailOf(record);
  const rival = record.otherArrivalSamples.find((other) => ringsAsLoud(record, other)) ?? Infinity;
  return {
    ...tail,
    endS: Math.min(tail.endS, (rival - arrivalSample) / sampleRateHz),
    ...(north >= 0 && east >= 0 ? { loops: [north, east] } : {}),
  };
}

/** Whistlers and chorus glide as a tail does, but begin with no impulse. */
function hasHead({ channels, sampleRateHz, arrivalSample }: FieldRecord): boolean {
  const passed = channels.map(({ samples }) =>
    new BandPass(sampleRateHz, HEAD_BAND).process(samples),
  );
  const step = HEAD.lengthS * sampleRateHz;
  const powers: number[] = [];
  for (let from = arrivalSample; from < passed[0].length; from += step) {
    powers.push(sum(passed.map((samples) => meanSquare(samples, from, from + step))));
  }
  return powers[0] > HEAD.rise * median(powers);
}

/** Flags for a record that the recorder has spoilt. */
export function damageDoubts(record: FieldRecord): string[] {
  const { channels, sampleRateHz, arrivalSample, clippedSpans } = record;
  const clipped = clippedSpans.map(({ from, to }) =>
    Math.max(0, to - Math.max(from, arrivalSample)),
  );
  const recordedS = (channels[0].samples.length - arrivalSample) / sampleRateHz;
  return [
    ...(sum(clipped) > MAX_CLIPPED_S * sampleRateHz ? ['clipped'] : []),
    ...(recordedS < MIN_RECORDED_S ? ['cut-off'] : []),
  ];
}

/** Flags for faults of the record itself, whatever was made of its ringing at `cutoffHz`. */
export function recordDoubts(record: FieldRecord, cutoffHz: number): string[] {
  return [
    ...damageDoubts(record),
    ...(hasHead(record) ? [] : ['no-head']),
    ...ownershipDoubts(record, cutoffHz),
  ];
}
