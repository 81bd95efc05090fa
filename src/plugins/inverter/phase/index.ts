import {
  type BandSpectrum,
  bandSpectrum,
  conclude,
  defineInverter,
  fitSpectrum,
  type Guide,
  guideOption,
  GUIDES,
  isMagnetised,
  type ModelError,
  pathComponents,
  recordDoubts,
  soundTail,
  type Tail,
  z,
} from '../../../plugin.js';

/** By this delay the head, in which the other polarisation rules, has passed. */
const HEAD_S = 0.0015;
/** Nearer than this, too little of mode 1 is left once the head is cut away. */
const MIN_HEADLESS_KM = 1300;
/**
 * The guide's twist is that of the circular tail. Away from the cut-off the field along the path
 * falls out of step with the field across it, and twists less by this.
 */
const ALONG_TWIST_RAD = -0.9;

interface Reading {
  readonly spectrum: BandSpectrum;
  readonly guide: Guide;
  readonly error: ModelError;
}

/** The purest view of mode 1 that the channels allow. */
function read(tail: Tail, guide: Guide): Reading {
  const along = pathComponents(tail)?.along;
  const spectrumOf = (fromS?: number): BandSpectrum => ({
    ...bandSpectrum(along ?? tail.channels[0], tail, guide, fromS),
    mixed: !along,
  });
  if (!isMagnetised(guide)) {
    return { spectrum: spectrumOf(), guide, error: { range: 0.015, cutoff: 0.0005, bendRad: 0.1 } };
  }
  if (!along) {
    const error = { range: 0.05, cutoff: 0.001, bendRad: 0.35 };
    return { spectrum: spectrumOf(HEAD_S), guide, error };
  }
  return {
    spectrum: spectrumOf(),
    guide: { ...guide, twistRad: guide.twistRad + ALONG_TWIST_RAD },
    error: { range: 0.025, cutoff: 0.0007, bendRad: 0.1 },
  };
}

export default defineInverter({
  kind: 'inverter',
  name: 'phase',
  version: '1.0.0',
  description: 'The Kharkiv method: fits the phase spectrum of mode 1, along the path if it can.',
  options: z.object({ guide: guideOption }),
  invert(record, options) {
    const tail = soundTail(record);
    if (!tail) return null;
    const { spectrum, guide, error } = read(tail, GUIDES[options.guide]);
    const fit = fitSpectrum(spectrum, { guide, referenceSlowness: 1 });
    if (!fit) return null;
    const starved = spectrum.fromS > 0 && fit.rangeKm < MIN_HEADLESS_KM;
    return conclude(fit, error, [
      ...fit.doubts,
      ...(starved ? ['too-near'] : []),
      ...recordDoubts(record, fit.modes[0].cutoffHz),
    ]);
  },
});
