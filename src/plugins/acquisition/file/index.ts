import { defineAcquisition, openWav } from '../../../plugin.js';

export default defineAcquisition({
  kind: 'acquisition',
  name: 'file',
  version: '1.0.0',
  description: 'Reads a WAV file as a stream.',
  open: (path) => openWav(path),
});
