import {
  defineInverter,
  GUIDES,
  conclude,
  recordDoubts,
  ridgeModelError,
  ridgeOptions,
  soundTail,
  traceRidges,
  z,
} from '../../../plugin.js';

export default defineInverter({
  kind: 'inverter',
  name: 'multimode',
  version: '2.0.0',
  description: 'Finds the harmonics in the spectrogram and fits one range to all of them.',
  options: z.object(ridgeOptions),
  invert(record, options) {
    const guide = GUIDES[options.guide];
    const tail = soundTail(record);
    const ridges = tail && traceRidges(tail, guide, options);
    if (!ridges) return null;
    const doubts = [...ridges.doubts, ...recordDoubts(record, ridges.fit.modes[0].cutoffHz)];
    return conclude(ridges.fit, ridgeModelError(tail, guide), doubts);
  },
});
