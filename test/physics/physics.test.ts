import { expect, test } from 'vitest';
import { destination } from '../../src/physics/geodesy.js';
import { GUIDES, impliedCutoffHz } from '../../src/physics/guide.js';
import { fitProfile } from '../../src/physics/profile.js';
import { instantFrequencyHz, reflectionHeightKm } from '../../src/physics/waveguide.js';

const modesAt = (heightsKm: number[], heightErrorKm: number | null = null) =>
  heightsKm.map((heightKm, i) => ({
    heightKm,
    heightErrorKm,
    cutoffHz: ((i + 1) * 149_896.229) / heightKm,
  }));

test('a 3-4-5 triangle gives the frequency of a mode', () => {
  // 1200 km over the ground and 1500 km along the ray: the cosine of incidence is 3/5.
  const delayS = 300 / 299_792.458;
  expect(instantFrequencyHz(1500, 1200, delayS)).toBeCloseTo(2500, 9);
  expect(
    impliedCutoffHz({ frequencyHz: 2500, delayS, sigmaS: 0 }, 1200, GUIDES.flat, 1),
  ).toBeCloseTo(1500, 9);
  expect(reflectionHeightKm(2, 3434)).toBeCloseTo(87.3, 2);
});

test.each([
  [88, 1.67, [89.887, 88.708, 88.018, 87.528, 87.148]],
  [88, 2.0, [89.531, 88.113, 87.283]],
  [88, 1.67, [89.887, 88.708]],
])('H = %d and ζ = %d come back from their published mode heights', (h, zeta, heights) => {
  const profile = fitProfile(modesAt(heights))!;
  expect(profile.referenceHeightKm).toBeCloseTo(h, 2);
  expect(profile.scaleHeightKm).toBeCloseTo(zeta, 2);
  expect(profile.scaleHeightErrorKm).toBeNull();
});

test("the profile's errors match how it moves with each height", () => {
  const heights = [89.887, 88.708, 88.018];
  const profile = fitProfile(modesAt(heights, 0.01))!;
  const moved = heights.map((_, i) =>
    fitProfile(modesAt(heights.with(i, heights[i] + 0.01), 0.01))!,
  );
  const spread = (key: 'referenceHeightKm' | 'scaleHeightKm') =>
    Math.hypot(...moved.map((each) => each[key] - profile[key]));
  expect(profile.referenceHeightErrorKm! / spread('referenceHeightKm')).toBeCloseTo(1, 1);
  expect(profile.scaleHeightErrorKm! / spread('scaleHeightKm')).toBeCloseTo(1, 1);
});

test('one mode, or heights that rise with frequency, give no profile', () => {
  expect(fitProfile(modesAt([89]))).toBeNull();
  expect(fitProfile(modesAt([88, 89]))).toBeNull();
});

test("positions lie on the ellipsoid: WGS 84's quarter meridian and equator", () => {
  expect(destination({ latitude: 0, longitude: 0 }, 0, 10_001.965729).latitude).toBeCloseTo(90, 6);
  const east = destination({ latitude: 0, longitude: 170 }, 90, 40_075.016686 / 12);
  expect(east.longitude).toBeCloseTo(-160, 6);
});
