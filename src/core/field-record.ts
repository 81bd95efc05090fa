import { shifted } from '../dsp/interpolate.js';
import { scaleCounts } from '../dsp/simd/counts.js';
import { type Equaliser, equaliserOf } from './equaliser.js';
import { TweekscopeError } from './errors.js';
import type { AtmosphericRecord, FieldChannel, FieldRecord, Waveform } from './record.js';
import type { Station } from './station.js';

type ArrayMaker = (length: number) => Float64Array;

function toFieldChannel(
  waveform: Waveform,
  station: Station,
  rateHz: number,
  equaliser: () => Equaliser,
  arrayOf: ArrayMaker,
): FieldChannel[] {
  const channel = station.channels.at(waveform.input);
  if (!channel) {
    throw new TweekscopeError(
      'BAD_CHANNELS',
      `The record has a channel ${waveform.input + 1} but its station names ${station.channels.length}; name one per channel.`,
    );
  }
  if (channel.field === 'x') return [];
  const { field, calibration } = channel;
  const gain = calibration ? 1 : channel.gain;
  const scale = ((channel.inverted ? -1 : 1) * 2 ** waveform.exponent) / gain;
  const samples = scaleCounts(waveform.counts, scale, arrayOf(waveform.counts.length));
  if (calibration) {
    return [{ field, unit: calibration.unit, samples: equaliser()(waveform.input, samples) }];
  }
  const lag = channel.delayUs * 1e-6 * rateHz;
  return [{ field, samples: lag === 0 ? samples : shifted(samples, lag) }];
}

function turnToTrueNorth(channels: readonly FieldChannel[], orientationDeg: number): void {
  const north = channels.find(({ field }) => field === 'bn')?.samples;
  const east = channels.find(({ field }) => field === 'be')?.samples;
  if (!north || !east || orientationDeg === 0) return;
  const cos = Math.cos((orientationDeg * Math.PI) / 180);
  const sin = Math.sin((orientationDeg * Math.PI) / 180);
  for (let i = 0; i < north.length; i++) {
    const along = north[i];
    north[i] = along * cos - east[i] * sin;
    east[i] = along * sin + east[i] * cos;
  }
}

/** Reads a Record with its Station, giving the fields that were in the air. */
export function toFieldRecord(
  record: AtmosphericRecord,
  station: Station,
  arrayOf: ArrayMaker = (length) => new Float64Array(length),
): FieldRecord {
  const { waveforms, ...timing } = record;
  const rateHz = record.sampleRateHz;
  let made: Equaliser | undefined;
  const equaliser = (): Equaliser =>
    (made ??= equaliserOf(station, rateHz, waveforms[0].counts.length));
  const channels = waveforms.flatMap((wave) =>
    toFieldChannel(wave, station, rateHz, equaliser, arrayOf),
  );
  turnToTrueNorth(channels, station.orientationDeg);
  return { ...timing, channels, position: station.position };
}
