import { defineConditioner } from '../../../plugin.js';

export default defineConditioner({
  kind: 'conditioner',
  name: 'none',
  version: '1.0.0',
  description: 'Leaves the samples as they are.',
  create: ({ fields }) => ({
    process: (samples) => samples,
    flush: () => fields.map(() => new Float32Array(0)),
  }),
});
