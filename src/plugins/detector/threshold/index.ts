import { borrowing, defineDetector, z } from '../../../plugin.js';
import { ThresholdDetector } from './detector.js';

const plugin = defineDetector({
  kind: 'detector',
  name: 'threshold',
  version: '1.1.0',
  description: 'Triggers on impulses that stand out of the noise, and times their arrival.',
  options: z.object({
    snrDb: z.number().min(12).max(120).default(22).describe('the least peak over the rms noise'),
    fixedLevel: z
      .number()
      .positive()
      .optional()
      .describe("the thesis's fixed threshold on ez, as a share of full scale; replaces snrDb"),
  }),
  create: (stream, options) => new ThresholdDetector(stream, options),
});

export default borrowing(plugin);
