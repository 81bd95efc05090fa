import type { Command } from 'commander';
import { UsageError } from '../core/errors.js';
import { parseChannels, type Position, type Station, unknownChannels } from '../core/station.js';
import { numberIn, numberList, parsePosition } from './values.js';

export interface StationFlags {
  readonly channels?: string;
  readonly delaysUs?: readonly number[];
  readonly gains?: readonly number[];
  readonly orientationDeg?: number;
  readonly position?: Position;
}

export function addStationFlags(command: Command): Command {
  return command
    .option('--channels <list>', 'the field of each channel: ez, bn, be, e, b or x; - flips it')
    .option('--position <lat,lon>', "the station's degrees north and east", parsePosition)
    .option('--delays-us <list>', 'how far each channel lags, in µs', numberList('--delays-us'))
    .option('--gains <list>', "each channel's relative sensitivity", numberList('--gains'))
    .option(
      '--orientation-deg <angle>',
      'where the bn axis points, clockwise from true north',
      numberIn('--orientation-deg', -360, 360),
    );
}

/** Checks the flags at once; the result gives the Station of a recording with so many channels. */
export function stationFrom(flags: StationFlags): (channelCount: number) => Station {
  const { delaysUs, gains, position = null, orientationDeg = 0 } = flags;
  if (flags.channels === undefined && (delaysUs ?? gains ?? flags.orientationDeg) !== undefined) {
    throw new UsageError(
      'BAD_CHANNELS',
      'Delays, gains and orientation describe named channels; add --channels.',
    );
  }
  const named =
    flags.channels === undefined
      ? null
      : parseChannels(flags.channels.split(','), { delaysUs, gains });
  return (channelCount) => ({
    position,
    orientationDeg,
    channels: named ?? unknownChannels(channelCount),
  });
}
