import {
  bandSpectrum,
  conclude,
  defineInverter,
  fitSpectrum,
  guideOption,
  GUIDES,
  isMagnetised,
  pathComponents,
  recordDoubts,
  soundTail,
  z,
} from '../../../plugin.js';

/**
 * Mode 0 runs at c in the thesis's model. Under a real ionosphere it is slower by sqrt(h1/h0), in
 * the heights of Krivonos 2017, eq. 2.6, and how much slower is this method's largest error.
 */
const MODE_ZERO = {
  ideal: { slowness: 1, error: { range: 0.025, cutoff: 0.0005, bendRad: 0.15 } },
  real: { slowness: 1.04, error: { range: 0.07, cutoff: 0.002, bendRad: 0.35 } },
};
/** With fewer beats, or fainter ones, the humps of mode 1's own spectrum would pass for them. */
const LEAST = { beats: 3, explained: 0.5, rangeKm: 1100 };

export default defineInverter({
  kind: 'inverter',
  name: 'interference',
  version: '1.0.0',
  description: 'Fits the beats of modes 0 and 1 in the amplitude spectrum; needs no arrival time.',
  options: z.object({ guide: guideOption }),
  invert(record, options) {
    const tail = soundTail(record);
    if (!tail) return null;
    const guide = GUIDES[options.guide];
    const { slowness, error } = MODE_ZERO[isMagnetised(guide) ? 'real' : 'ideal'];
    // Mode 0 has no field along the path.
    const spectrum = bandSpectrum(pathComponents(tail)?.across ?? tail.channels[0], tail, guide);
    const [re, im] = spectrum.parts;
    const power = re.map((value, k) => value ** 2 + im[k] ** 2);
    const fit = fitSpectrum(
      { ...spectrum, parts: [power] },
      { guide, referenceSlowness: slowness },
    );
    if (!fit) return null;
    const beating =
      fit.turns >= LEAST.beats && fit.explained >= LEAST.explained && fit.rangeKm >= LEAST.rangeKm;
    return conclude(fit, error, [
      ...fit.doubts,
      ...(beating ? [] : ['few-beats']),
      ...recordDoubts(record, fit.modes[0].cutoffHz),
    ]);
  },
});
