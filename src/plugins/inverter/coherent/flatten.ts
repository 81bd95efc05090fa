import { ComplexVector, fastFft, nextPowerOfTwo, smoothStep, Vector } from '../../../plugin.js';
import { type Analytic, type Bins, type TailSpectra, toAnalytic } from './tail-spectra.js';

/** Between these lie the bands of modes 1, 2 and 3. */
const EDGES_HZ = [1200, 2850, 4550, 6300];
const SLOPE_HZ = 150;
const SMOOTHING_S = 0.002;
/** The level left to a stretch with nothing above the noise. */
const QUIET_LEVEL = 0.35;
/** Keeps silence from becoming 0/0. */
const LEAST_POWER = 1e-30;

/** Brings a band to a level near 1 wherever it stands above its own noise. */
function levelled(band: ComplexVector, reach: number): ComplexVector {
  const power = band.powers().movingMean(reach).atLeast(LEAST_POWER);
  const noise = 1.5 * power.quantile(0.25);
  const kept = power.inverse().scaled(-noise, 1).atLeast(QUIET_LEVEL);
  return band.weighed(kept.over(power.atLeast(noise).sqrt()));
}

/** A band's first bin, and its gains from there on. Their squares add up to 1 where two bands meet. */
interface Band {
  readonly first: number;
  readonly gains: Float32Array;
}
let known = { binHz: 0, bands: [] as Band[] };

function bandsOf(binHz: number, size: number): Band[] {
  if (known.binHz === binHz) return known.bands;
  const bands = EDGES_HZ.slice(1).map((highHz, b): Band => {
    const first = Math.floor((EDGES_HZ[b] - SLOPE_HZ) / binHz);
    const gains = new Float32Array(size);
    for (let k = 0; k < size; k++) {
      const hz = (first + k) * binHz;
      const rise = smoothStep(hz - EDGES_HZ[b], -SLOPE_HZ, SLOPE_HZ);
      gains[k] = Math.sqrt(rise * smoothStep(highHz - hz, -SLOPE_HZ, SLOPE_HZ));
    }
    return { first, gains };
  });
  known = { binHz, bands };
  return bands;
}

/**
 * The first three modes with their envelopes flattened, each band on its own. A search on this hears
 * the faint end of a tail as well as its start, and no crossing atmospheric is louder than either.
 */
export function flatten(spectrum: ComplexVector, spectra: TailSpectra): Analytic {
  const { binHz, startS, endS } = spectra;
  const size = nextPowerOfTwo(2500 / binHz);
  const rateHz = size * binHz;
  const usable = Math.floor((endS - startS) * rateHz);
  const fft = fastFft(size, 'complex');
  const parts: Bins[] = [];
  for (const { first, gains } of bandsOf(binHz, size)) {
    const window = Vector.from(gains);
    const count = Math.min(size, spectrum.length - first);
    if (count <= 0) break;
    fft.data.fill(0);
    spectrum
      .slice(first, first + count)
      .weighed(window.slice(0, count))
      .addTo(fft.vector);
    fft.backward();
    const band = ComplexVector.fromPairs(fft.vector.slice(0, 2 * usable));
    fft.data.fill(0);
    levelled(band, Math.round(SMOOTHING_S * rateHz)).addTo(fft.vector);
    fft.forward();
    parts.push({ first, values: ComplexVector.fromPairs(fft.vector).weighed(window) });
  }
  return toAnalytic(parts, spectra);
}
