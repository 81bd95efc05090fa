import {
  complexFft,
  inverseFft,
  movingMean,
  nextPowerOfTwo,
  powerAt,
  quantile,
  smoothStep,
} from '../../../plugin.js';
import { zeros } from './arena.js';
import { type Analytic, fineSpectrum, type TailSpectra, toAnalytic } from './tail-spectra.js';

/** Between these lie the bands of modes 1, 2 and 3. */
const EDGES_HZ = [1200, 2850, 4550, 6300];
const SLOPE_HZ = 150;
const SMOOTHING_S = 0.002;
/** The level left to a stretch with nothing above the noise. */
const QUIET_LEVEL = 0.35;

/** Brings a band to a level near 1 wherever it stands above its own noise. */
function level(band: Float64Array, usable: number, reach: number): void {
  const powers = zeros(usable);
  for (let i = 0; i < usable; i++) powers[i] = powerAt(band, i);
  const power = movingMean(powers, reach);
  const noise = 1.5 * quantile(power, 0.25);
  band.fill(0, 2 * usable);
  for (let i = 0; i < usable; i++) {
    const gain = Math.max(QUIET_LEVEL, 1 - noise / power[i]) / Math.sqrt(Math.max(power[i], noise));
    band[2 * i] = power[i] > 0 ? gain * band[2 * i] : 0;
    band[2 * i + 1] = power[i] > 0 ? gain * band[2 * i + 1] : 0;
  }
}

/**
 * The first three modes with their envelopes flattened, each band on its own. A search on this hears
 * the faint end of a tail as well as its start, and no crossing atmospheric is louder than either.
 */
export function flatten(spectrum: Float64Array, spectra: TailSpectra): Analytic {
  const { binHz, startS, endS } = spectra;
  const size = nextPowerOfTwo(2500 / binHz);
  const rateHz = size * binHz;
  const total = fineSpectrum(spectra);
  for (let b = 0; b < EDGES_HZ.length - 1; b++) {
    const [lowHz, highHz] = [EDGES_HZ[b], EDGES_HZ[b + 1]];
    const first = Math.floor((lowHz - SLOPE_HZ) / binHz);
    const gains = zeros(size);
    for (let k = 0; k < size; k++) {
      const hz = (first + k) * binHz;
      gains[k] = Math.sqrt(
        smoothStep(hz - lowHz, -SLOPE_HZ, SLOPE_HZ) * smoothStep(highHz - hz, -SLOPE_HZ, SLOPE_HZ),
      );
    }
    const piece = zeros(2 * size);
    for (let i = 0; i < piece.length; i++) piece[i] = spectrum[2 * first + i] * gains[i >> 1];
    const band = inverseFft(piece, zeros(2 * size));
    level(band, Math.floor((endS - startS) * rateHz), Math.round(SMOOTHING_S * rateHz));
    const levelled = complexFft(band, piece);
    for (let i = 0; i < levelled.length; i++) total[2 * first + i] += levelled[i] * gains[i >> 1];
  }
  return toAnalytic(total, spectra);
}
