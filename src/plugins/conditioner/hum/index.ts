import { borrowing, defineConditioner, z } from '../../../plugin.js';
import { HumCanceller } from './canceller.js';

const plugin = defineConditioner({
  kind: 'conditioner',
  name: 'hum',
  version: '1.2.0',
  description: 'Finds 50 or 60 Hz mains, follows its drift and subtracts a learnt copy of the hum.',
  options: z.object({
    mainsHz: z
      .number()
      .min(40)
      .max(70)
      .optional()
      .describe('look only within 1 Hz of this; unset, both 50 and 60 Hz are tried'),
    memoryS: z.number().min(0.2).max(30).default(0.6).describe('how long the copy remembers'),
  }),
  create: (stream, { mainsHz, memoryS }) =>
    new HumCanceller(stream, { nominalsHz: mainsHz ? [mainsHz] : [50, 60], memoryS }),
});

export default borrowing(plugin);
