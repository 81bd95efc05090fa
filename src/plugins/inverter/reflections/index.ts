import {
  conclude,
  defineInverter,
  modeCutoffHz,
  recordDoubts,
  soundTail,
  z,
} from '../../../plugin.js';
import { fitHops, type HopFit } from './hop-fit.js';
import { findPulses, pulseFrequencyHz } from './pulses.js';

const MODEL_ERROR = { range: 0.015, cutoff: 0.001, bendRad: 0, loosestCutoff: 0.025 };
/** The fall of height with frequency in full-wave night solutions, and in the thesis's model. */
const NIGHT_SCALE_HEIGHT_KM = { curved: 1.1, flat: 1.67 };
/** How far a night's ζ may be from the one assumed, as a share of it. */
const SCALE_HEIGHT_ERROR = 0.28;
/** Three unknowns can be fitted to three pulses, or nearly to four. */
const SURE_HOPS = 5;
const MAX_MISFIT_SIGMAS = 2.5;
/** Another numbering of the hops must be less likely by this power of e. */
const TIE_EVIDENCE = 4;
/** Past this the first hops run together, and a train can be misnumbered with little misfit. */
const MAX_RANGE_KM = 1000;

function doubts(fit: HopFit, rivals: readonly HopFit[]): string[] {
  const tied = rivals.some(
    ({ rangeKm, evidence }) =>
      evidence > fit.evidence - TIE_EVIDENCE && Math.abs(rangeKm - fit.rangeKm) > fit.rangeErrorKm,
  );
  return [
    ...(fit.hops.length < SURE_HOPS ? ['few-pulses'] : []),
    ...(fit.misfitSigmas > MAX_MISFIT_SIGMAS ? ['poor-fit'] : []),
    ...(tied ? ['near-tie'] : []),
    ...(fit.rangeKm > MAX_RANGE_KM ? ['too-far'] : []),
  ];
}

export default defineInverter({
  kind: 'inverter',
  name: 'reflections',
  version: '1.0.0',
  description: 'Times the separate sky waves of a near stroke; needs no tail, so works by day too.',
  options: z.object({
    guide: z
      .enum(['curved', 'flat'])
      .default('curved')
      .describe("flat leaves out Earth's curvature"),
    scaleHeightKm: z
      .number()
      .min(0)
      .max(5)
      .optional()
      .describe("the ζ that lifts the pulses' height to h1; unset, a night's; 0 suits the day"),
  }),
  invert(record, { guide, scaleHeightKm = NIGHT_SCALE_HEIGHT_KM[guide] }) {
    const tail = soundTail(record);
    const [fit, ...rivals] = tail ? fitHops(findPulses(tail), guide === 'curved') : [];
    if (!fit) return null;
    // Under h1(f) = const − ζ·ln f a pulse is delayed as by a mirror at d(f·h1)/df = h1(f) − ζ.
    const logRatio = Math.log(
      pulseFrequencyHz(record.sampleRateHz) / modeCutoffHz(1, fit.heightKm),
    );
    const liftKm = scaleHeightKm * (1 + logRatio);
    const cutoffHz = modeCutoffHz(1, fit.heightKm + liftKm);
    const hzPerKm = cutoffHz / (fit.heightKm + liftKm);
    const mode = {
      n: 1,
      cutoffHz,
      cutoffErrorHz: hzPerKm * Math.hypot(fit.heightErrorKm, SCALE_HEIGHT_ERROR * liftKm),
      cutoffHzPerKm: -hzPerKm * fit.heightPerRange,
      spanS: Infinity,
    };
    // The pulses do not need mode 1 to ring, nor mind an earlier stroke's tail in its band.
    const faults = recordDoubts(record, cutoffHz).filter((flag) => flag !== 'earlier-tail');
    return conclude({ ...fit, modes: [mode] }, MODEL_ERROR, [...doubts(fit, rivals), ...faults]);
  },
});
