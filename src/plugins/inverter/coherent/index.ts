import { defineInverter, GUIDE_NAMES, z } from '../../../plugin.js';
import { invertCoherently } from './invert.js';

export default defineInverter({
  kind: 'inverter',
  name: 'coherent',
  version: '1.0.0',
  description: 'Fits the phase of every mode at once, using whatever channels there are.',
  options: z.object({
    guide: z
      .enum(GUIDE_NAMES)
      .default('magnetised')
      .describe("the waveguide model; flat is the thesis's"),
  }),
  invert: (record, { guide }) => invertCoherently(record, guide),
});
