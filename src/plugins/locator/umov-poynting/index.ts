import { borrowing, defineLocator, destination, z } from '../../../plugin.js';
import { headBearing } from './bearing.js';

const plugin = defineLocator({
  kind: 'locator',
  name: 'umov-poynting',
  version: '1.0.0',
  description: "The bearing from the energy flow in the head, and the stroke's place on WGS 84.",
  options: z.object({
    windowUs: z.number().min(50).max(40_000).default(200).describe('how much of the head is used'),
  }),
  locate(record, { windowUs }, tweek) {
    const fix = headBearing(record, windowUs * 1e-6);
    // A position carries no flags of its own, so none is given where there is doubt.
    if (!fix || fix.bearingAmbiguous || !record.position || !tweek?.accepted) return fix;
    return { ...fix, location: destination(record.position, fix.bearingDeg, tweek.rangeKm) };
  },
});

export default borrowing(plugin);
