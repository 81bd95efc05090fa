import {
  damageDoubts,
  type FieldRecord,
  LIGHT_KM_PER_S,
  reflectionHeightKm,
  type Tail,
} from '../../../plugin.js';
import type { Refined } from './refine.js';

/**
 * The evidence for a tail is its SNR, less what each fitted mode gains by chance, and a share of the
 * search's score. Over all the ranges and heights that are tried, real noise comes near this much.
 */
const MIN_EVIDENCE = 33;
const SCORE_SHARE = 0.25;
const SNR_PER_MODE = 6;
const MAX_RANGE_ERROR = 0.1;
const MAX_HEIGHT_ERROR_KM = 1.2;
/** Higher modes reflect lower, but by no more than this share times ln of the ratio of their numbers. */
const MAX_FALL = 0.04;
const ORDER_SIGMAS = 4;
const ORDER_SLACK_KM = 0.3;
/** In radians squared a point: the phase hardly follows the law at all. */
const MAX_WOBBLE = 5;
const MAX_LAST_MOVE = 2;
/** One mode alone has no other to check it, so it must be followed down to this sine. */
const LONE_END_SINE = 1 / 6;

function heightOf({ n, cutoffHz, cutoffErrorHz }: Refined['modes'][number]): {
  km: number;
  errorKm: number;
} {
  const km = reflectionHeightKm(n, cutoffHz);
  return { km, errorKm: (km * cutoffErrorHz) / cutoffHz };
}

function outOfOrder({ modes }: Refined): boolean {
  return modes.slice(1).some((mode, m) => {
    const [lower, higher] = [heightOf(modes[m]), heightOf(mode)];
    const slackKm = ORDER_SLACK_KM + ORDER_SIGMAS * Math.hypot(lower.errorKm, higher.errorKm);
    const fallKm = lower.km - higher.km;
    return (
      fallKm < -slackKm || fallKm > slackKm + MAX_FALL * lower.km * Math.log(mode.n / modes[m].n)
    );
  });
}

/** Whether two fits are different answers, and not one answer found twice. */
export function disagree(a: Refined, b: Refined): boolean {
  if (Math.abs(a.rangeKm - b.rangeKm) > 2 * a.rangeErrorKm) return true;
  const apart = (mode: Refined['modes'][number]): boolean =>
    !b.modes.some(
      ({ n, cutoffHz }) =>
        n === mode.n && Math.abs(cutoffHz - mode.cutoffHz) < 3 * mode.cutoffErrorHz,
    );
  return a.modes.every(apart);
}

/** The reasons not to trust a fit that the fit itself and its record show. */
export function doubtsOf(fit: Refined, score: number, record: FieldRecord, tail: Tail): string[] {
  const { rangeKm, rangeErrorKm, modes, tracks } = fit;
  const { sampleRateHz, arrivalSample } = record;
  const travelS = rangeKm / LIGHT_KM_PER_S;
  const recordedS = (record.channels[0].samples.length - arrivalSample) / sampleRateHz;
  const lone = modes.length === 1;
  const strongest = tracks.reduce((a, b) => (b.snr > a.snr ? b : a));
  const reasons = {
    faint: fit.snr - SNR_PER_MODE * modes.length + SCORE_SHARE * score < MIN_EVIDENCE,
    'lone-higher-mode': lone && modes[0].n > 1,
    'range-uncertain': rangeErrorKm > MAX_RANGE_ERROR * rangeKm,
    'height-uncertain': heightOf(modes[0]).errorKm > MAX_HEIGHT_ERROR_KM,
    'mode-order': outOfOrder(fit),
    'poor-fit': fit.lastMove > MAX_LAST_MOVE || strongest.wobble > MAX_WOBBLE,
    'short-tail': tracks.every(({ brief }) => brief),
    interrupted: lone && tail.endS < recordedS && travelS / (travelS + tail.endS) > LONE_END_SINE,
  };
  const flags = Object.entries(reasons).flatMap(([flag, holds]) => (holds ? [flag] : []));
  return [...flags, ...damageDoubts(record)];
}
