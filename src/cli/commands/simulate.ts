import { type Command, Option } from 'commander';
import { UsageError } from '../../core/errors.js';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../../core/front-end.js';
import {
  DEFAULT_SCENE,
  MODEL_RANGE_KM,
  type Scene,
  type StormCell,
  USUAL_CELL_RADIUS_KM,
} from '../../simulation/scene.js';
import { addModelFlags } from '../model-flags.js';
import { MAX_CELLS, simulateFile } from '../simulate-file.js';
import { integerIn, numberIn, numberList, numbersIn, parsePosition } from '../values.js';

const LAYOUTS = {
  'ez,bn,be': ['ez', 'bn', 'be'],
  'bn,be': ['bn', 'be'],
  ez: ['ez'],
  b: ['b'],
} as const satisfies Record<string, Scene['fields']>;
const MAX_RADIUS_KM = 1000;

interface SimulateFlags extends Omit<Scene, 'sampleRateHz' | 'fields'> {
  readonly rateHz: number;
  readonly channels: keyof typeof LAYOUTS;
  readonly cell?: readonly StormCell[];
  readonly force?: boolean;
}

function addCell(text: string, earlier: StormCell[] = []): StormCell[] {
  const [rangeKm, bearingDeg, radiusKm = USUAL_CELL_RADIUS_KM, ...rest] =
    numberList('--cell')(text);
  const { min, max } = MODEL_RANGE_KM;
  const placed = rangeKm >= min && rangeKm <= max && Math.abs(bearingDeg) <= 360;
  if (!placed || radiusKm < 0 || radiusKm > MAX_RADIUS_KM || rest.length > 0) {
    throw new UsageError(
      'BAD_VALUE',
      `--cell cannot be "${text}"; give a range from ${min} to ${max} km, a bearing in degrees and, if you like, a radius up to ${MAX_RADIUS_KM} km, as in 1500,270,60.`,
    );
  }
  if (earlier.length < MAX_CELLS) return [...earlier, { rangeKm, bearingDeg, radiusKm }];
  throw new UsageError(
    'BAD_VALUE',
    `There are too many cells; give --cell up to ${MAX_CELLS} times.`,
  );
}

function parseSpan(text: string): Scene['rangesKm'] {
  const [min, max = min] = numbersIn(
    '--ranges-km',
    MODEL_RANGE_KM.min,
    MODEL_RANGE_KM.max,
    2,
  )(text);
  return [min, max];
}

export function addSimulate(program: Command): void {
  const usual = DEFAULT_SCENE;
  const command = program
    .command('simulate')
    .description('write a recording of model tweeks, and the truth of each stroke beside it')
    .argument('<out.wav>', 'the recording; the truth goes to OUT.truth.csv');
  const addNumber = (flag: string, about: string, min: number, max: number, value: number): void =>
    void command.option(`${flag} <n>`, about, numberIn(flag, min, max), value);

  addNumber('--duration-s', 'the length', 1, 86_400, usual.durationS);
  command
    .option(
      '--rate-hz <n>',
      'the sample rate',
      integerIn('--rate-hz', MIN_SAMPLE_RATE_HZ, MAX_SAMPLE_RATE_HZ),
      usual.sampleRateHz,
    )
    .addOption(
      new Option('--channels <list>', 'the fields recorded')
        .choices(Object.keys(LAYOUTS))
        .default(usual.fields.join(',')),
    )
    .addOption(
      new Option('--position <lat,lon>', "the station's degrees north and east")
        .argParser(parsePosition)
        .default(usual.position, 'Kharkiv'),
    );
  addNumber('--strokes-per-minute', 'on average', 0, 1200, usual.strokesPerMinute);
  command
    .option(
      '--cells <n>',
      'storm cells, placed at random; 0 scatters the strokes',
      integerIn('--cells', 0, MAX_CELLS),
      usual.cells,
    )
    .option('--ranges-km <min,max>', 'where they are placed', parseSpan, usual.rangesKm)
    .addOption(
      new Option('--cell <km,bearing[,radius]>', 'place a cell yourself (repeatable)')
        .argParser(addCell)
        .conflicts(['cells', 'rangesKm']),
    );
  addNumber('--night-hours', 'from dusk, the first sample, to dawn', 0.001, 24, usual.nightHours);
  addNumber('--rise-km', 'how far H rises by midnight', -10, 10, usual.riseKm);
  addNumber('--noise-pt', 'rms white noise in each channel', 0, 1000, usual.noisePt);
  addNumber('--hum-pt', 'rms mains hum in each channel', 0, 1000, usual.humPt);
  addNumber('--mains-hz', 'the mains frequency', 45, 65, usual.mainsHz);
  addModelFlags(command)
    .option('--force', 'overwrite the two files')
    .action(async (path: string, flags: SimulateFlags) => {
      const { rateHz, channels, cell, force = false, ...rest } = flags;
      const chosen = { sampleRateHz: rateHz, fields: LAYOUTS[channels], cells: cell ?? rest.cells };
      await simulateFile(path, { ...rest, ...chosen }, force);
    });
}
