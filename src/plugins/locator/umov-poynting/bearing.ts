import { BandPass, dot, type FieldRecord, type Fix, samplesOf } from '../../../plugin.js';

/** Transmitters and hum have bearings of their own, so they are filtered out. */
const BAND = { lowHz: 1500, lowOrder: 2, highHz: 14_000, highOrder: 6 };
const SETTLE_S = 0.002;
const LEAD_S = 50e-6;
/** The band-pass delays the head by about this. */
const FILTER_DELAY_S = 40e-6;
/** ez settles the 180° only if it goes with the loops at least this closely. */
const MIN_CORRELATION = 0.5;
const DEG = 180 / Math.PI;

/**
 * The head of one channel. Clipped samples are zeroed in every channel alike: that bends the wave
 * but keeps the ratio between the loops, which clipping would pull toward 45°.
 */
function headOf(record: FieldRecord, samples: Float64Array, windowS: number): Float32Array {
  const at = (delayS: number): number =>
    Math.max(0, Math.round(record.arrivalSample + delayS * record.sampleRateHz));
  const from = at(-SETTLE_S);
  const head = samples.subarray(from, at(windowS + FILTER_DELAY_S) + 1);
  const piece = record.clippedSpans.length > 0 ? head.slice() : head;
  for (const span of record.clippedSpans) {
    piece.fill(0, Math.max(0, span.from - from), Math.max(0, span.to - from));
  }
  return new BandPass(record.sampleRateHz, BAND).process(piece).subarray(at(-LEAD_S) - from);
}

/**
 * The bearing to the source, against the Umov-Poynting vector: atan2(Σ ez·bn, −Σ ez·be).
 * Krivonos 2017, section 4.2. Without a usable ez it is the normal to the magnetic field's long
 * axis, from 0° to 180°, and ambiguous.
 */
export function headBearing(record: FieldRecord, windowS: number): Fix | null {
  const [ez, bn, be] = (['ez', 'bn', 'be'] as const).map((field) => {
    const samples = samplesOf(record, field);
    return samples && headOf(record, samples, windowS);
  });
  if (!bn || !be) return null;
  const [north, east] = [dot(bn, bn), dot(be, be)];
  if (!(north + east > 0)) return null;
  if (ez) {
    const [y, x] = [dot(ez, bn), -dot(ez, be)];
    if (Math.hypot(x, y) > MIN_CORRELATION * Math.sqrt(dot(ez, ez) * (north + east))) {
      return { bearingDeg: (Math.atan2(y, x) * DEG + 360) % 360, bearingAmbiguous: false };
    }
  }
  const axisDeg = (Math.atan2(-2 * dot(bn, be), east - north) * DEG) / 2;
  return { bearingDeg: (axisDeg + 180) % 180, bearingAmbiguous: true };
}
