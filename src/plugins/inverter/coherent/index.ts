import { borrowing, defineInverter, guideOption, z } from '../../../plugin.js';
import { invertCoherently } from './invert.js';

const plugin = defineInverter({
  kind: 'inverter',
  name: 'coherent',
  version: '1.2.0',
  description: 'Fits the phase of every mode at once, using whatever channels there are.',
  options: z.object({ guide: guideOption }),
  invert: (record, { guide }) => invertCoherently(record, guide),
});

export default borrowing(plugin);
