import { BandPassBank } from '../dsp/simd/band-pass-bank.js';
import { meanSquare, sum } from '../dsp/statistics.js';
import type { Tail } from '../physics/ridge-points.js';
import type { FieldRecord } from './record.js';

/** Times from an arrival. */
type Window = readonly [fromS: number, toS: number];
const BEFORE: Window = [-0.0055, -0.0005];
const HEAD: Window = [0, 0.001];
const RINGING: Window = [0.004, 0.012];

const USUAL_CUTOFF_HZ = 1700;
const ORDER = 6;
const TAKEOVER_RISE = 4;
const OWN_RISE = 1.5;
/** Heads this close share their tails, unless the other is far weaker. */
const OVERLAP_S = 0.006;
const OVERLAP_POWER = 0.25;

type PowerMeter = (sample: number, window: Window) => number;

function meterOf(channels: readonly ArrayLike<number>[], rateHz: number): PowerMeter {
  return (sample, [fromS, toS]) =>
    sum(channels.map((each) => meanSquare(each, sample + fromS * rateHz, sample + toS * rateHz)));
}

/** Measures the band that a mode sweeps through on its way down to the cut-off. */
function modeMeter({ channels, sampleRateHz }: FieldRecord, cutoffHz: number): PowerMeter {
  const band = {
    lowHz: cutoffHz - 200,
    highHz: cutoffHz + 1100,
    lowOrder: ORDER,
    highOrder: ORDER,
  };
  const passed = channels.map(({ samples }) => new Float32Array(samples.length));
  const filled = channels.map(() => 0);
  new BandPassBank(sampleRateHz, band, channels.length).process(
    channels.map(({ samples }) => samples),
    (c, piece) => {
      passed[c].set(piece, filled[c]);
      filled[c] += piece.length;
    },
  );
  return meterOf(passed, sampleRateHz);
}

/** A tail whose channels are a record's own. */
export interface RecordTail extends Tail {
  readonly channels: readonly Float64Array[];
}

/**
 * The part of a record that is this stroke's own. Most atmospherics that cross a tail are over in a
 * millisecond; only one that goes on ringing in the band of mode 1 ends it.
 */
export function tailOf(record: FieldRecord): RecordTail {
  const { sampleRateHz, arrivalSample } = record;
  const channels = record.channels.map(({ samples }) => samples);
  const later = record.otherArrivalSamples.filter((other) => other > arrivalSample);
  let end = channels.at(0)?.length ?? 0;
  if (later.length > 0) {
    const power = modeMeter(record, USUAL_CUTOFF_HZ);
    end =
      later.find((other) => power(other, RINGING) > TAKEOVER_RISE * power(other, BEFORE)) ?? end;
  }
  return { channels, sampleRateHz, arrivalSample, endS: (end - arrivalSample) / sampleRateHz };
}

export interface RivalHead {
  readonly sample: number;
  /** Its power over that of the record's own head. */
  readonly strength: number;
}

/** Other heads so close and so strong that the tail may as well be theirs. */
export function rivalHeads(record: FieldRecord, withinS = OVERLAP_S): RivalHead[] {
  const { sampleRateHz, arrivalSample } = record;
  const power = meterOf(
    record.channels.map(({ samples }) => samples),
    sampleRateHz,
  );
  return record.otherArrivalSamples
    .filter((sample) => Math.abs(sample - arrivalSample) < withinS * sampleRateHz)
    .map((sample) => ({ sample, strength: power(sample, HEAD) / power(arrivalSample, HEAD) }))
    .filter(({ strength }) => strength > OVERLAP_POWER);
}

/** Flags for a tail, ringing at `cutoffHz`, that may belong to another stroke than the record's. */
export function ownershipDoubts(record: FieldRecord, cutoffHz: number): string[] {
  const { arrivalSample } = record;
  const ringing = modeMeter(record, cutoffHz);
  // Too short a pre-history cannot tell noise from ringing.
  const heard = arrivalSample >= -BEFORE[0] * record.sampleRateHz;
  const rangBefore =
    heard && ringing(arrivalSample, RINGING) < OWN_RISE * ringing(arrivalSample, BEFORE);
  return [
    ...(rivalHeads(record).length > 0 ? ['overlap'] : []),
    ...(rangBefore ? ['earlier-tail'] : []),
  ];
}
