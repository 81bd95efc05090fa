// The fields of a stroke under a magnetised ionosphere, by integrating over the horizontal
// wavenumber at slightly complex frequencies. It finds no modes and shares nothing with the inverters.
import FFT from 'fft.js';
import { Complex, J, type Matrix, ONE } from './complex.js';
import { baseKm, C_KM_PER_S, groundImpedance, type Path, reflections } from './reflection.js';

export const RATE_HZ = 48_000;
/** The waveforms begin this long before ρ/c. */
export const LEAD_SAMPLES = 96;
export const KEPT_SAMPLES = 5200;
const SIZE = 8192;
const BIN_HZ = RATE_HZ / SIZE;
const DAMPING_PER_S = 5 * BIN_HZ;
const TOP_HZ = 18_000;
const STEP_PER_KM = (2 * Math.PI * BIN_HZ) / C_KM_PER_S;
const GRID = { rootHz: 2.5, sine: 0.03, sines: 50 };

const omegaAt = (hz: number) => new Complex(2 * Math.PI * hz, -DAMPING_PER_S);

function bessel(order: number, x: number): number {
  if (x > 30) {
    const phase = x - (order / 2 + 0.25) * Math.PI;
    return (
      Math.sqrt(2 / (Math.PI * x)) *
      (Math.cos(phase) - ((4 * order - 1) / (8 * x)) * Math.sin(phase))
    );
  }
  let total = 0;
  for (let i = 0.5; i < 32; i++)
    total += Math.cos((order * Math.PI * i) / 32 - x * Math.sin((Math.PI * i) / 32));
  return total / 32;
}

/** Cubic interpolation between rows of numbers. */
function between(rows: Float64Array[], at: number, out: Float64Array): Float64Array {
  const first = Math.max(0, Math.min(rows.length - 4, Math.floor(at) - 1));
  const x = Math.min(at, rows.length - 1) - first;
  const a = (-(x - 1) * (x - 2) * (x - 3)) / 6;
  const b = (x * (x - 2) * (x - 3)) / 2;
  const c = (-x * (x - 1) * (x - 3)) / 2;
  for (let i = 0; i < out.length; i++) {
    out[i] =
      a * rows[first][i] +
      b * rows[first + 1][i] +
      c * rows[first + 2][i] +
      (1 - a - b - c) * rows[first + 3][i];
  }
  return out;
}

/** Rows of R, evenly spaced in the root of frequency; each runs over the sines. */
function reflectionGrid(path: Path): Float64Array[] {
  return Array.from({ length: Math.ceil(Math.sqrt(TOP_HZ) / GRID.rootHz) }, (_, row) => {
    const omega = omegaAt(((row + 1) * GRID.rootHz) ** 2);
    const sines = Array.from({ length: GRID.sines }, (_, i) =>
      new Complex(i * GRID.sine * omega.re).over(omega),
    );
    return Float64Array.from(
      reflections(path, omega, sines)
        .flat()
        .flatMap((z) => [z.re, z.im]),
    );
  });
}

/** Hy and Hx on the ground from a vertical dipole there, for one sine of incidence. */
function groundField(r: Matrix, sine: Complex, heightRad: Complex, impedance: Complex): Complex[] {
  const cosine = ONE.minus(sine.times(sine)).sqrt();
  const down = J.times(heightRad).times(cosine).scaled(-2).exp();
  // cos θ and j·sin θ across the gap, both over exp(jθ), which cancels.
  const even = ONE.plus(down);
  const odd = ONE.minus(down);
  const [grow, shrink] = [odd.times(cosine), odd.over(cosine)];
  const [m, h] = [[] as Complex[], [] as Complex[]];
  for (let i = 0; i < 4; i++) {
    const electric = new Complex((i % 3 ? 0 : 1) + r[i].re, r[i].im);
    const magnetic = new Complex((i % 3 ? 0 : 1) - r[i].re, -r[i].im);
    h[i] = even.times(magnetic).plus((i < 2 ? shrink : grow).times(electric));
    m[i] = even
      .times(electric)
      .plus((i < 2 ? grow : shrink).times(magnetic))
      .plus(impedance.times(h[i]));
  }
  const scale = sine.over(m[0].times(m[3]).minus(m[1].times(m[2])));
  return [0, 2].map((row) =>
    h[row]
      .times(m[3])
      .minus(h[row + 1].times(m[2]))
      .times(scale),
  );
}

/** A stroke's current through a receiver that passes 200 Hz to 13 kHz. */
function sourceAt(omega: Complex): Complex {
  const pole = (timeS: number) => ONE.over(ONE.plus(J.times(omega).scaled(timeS)));
  const highPass = ONE.minus(pole(1 / (2 * Math.PI * 200)));
  const x = omega.times(omega).scaled((2 * Math.PI * 13_000) ** -2);
  return pole(40e-6)
    .times(pole(3e-6))
    .times(highPass)
    .times(highPass)
    .times(x.times(x).times(x).scaled(-1).exp());
}

function toTime(spectrum: Float64Array): Float32Array {
  const out = new Float64Array(2 * SIZE);
  new FFT(SIZE).inverseTransform(out, spectrum);
  return Float32Array.from(
    { length: KEPT_SAMPLES },
    (_, i) => out[2 * i] * Math.exp((DAMPING_PER_S * i) / RATE_HZ),
  );
}

/**
 * For each range: ez, the magnetic field across the path (to the left of the travel), and along it.
 * Curvature enters as the longer way at half the guide's height, which holds for the steep rays of a tail.
 */
export function waveforms(path: Path, rangesKm: number[]): Float32Array[][] {
  const grid = reflectionGrid(path);
  const ways = rangesKm.map((km) => km * Math.sqrt(1 + (path.hPrimeKm + 6) / 6371));
  const most = Math.ceil((1.5 * TOP_HZ) / BIN_HZ);
  const kernels = ways.map((km) =>
    [0, 1].map((order) =>
      Float64Array.from({ length: most }, (_, i) => i * bessel(order, i * STEP_PER_KM * km)),
    ),
  );
  const spectra = ways.map(() => [0, 1, 2].map(() => new Float64Array(2 * SIZE)));
  const fields = [0, 1, 2].map(() => new Float64Array(2 * most));
  const [row, cell] = [new Float64Array(8 * GRID.sines), new Float64Array(8)];
  const columns = Array.from({ length: GRID.sines }, (_, i) => row.subarray(8 * i, 8 * i + 8));

  for (let bin = 1; bin * BIN_HZ < TOP_HZ; bin++) {
    const omega = omegaAt(bin * BIN_HZ);
    const k = omega.scaled(1 / C_KM_PER_S);
    const [impedance, heightRad] = [groundImpedance(path, omega), k.scaled(baseKm(path))];
    between(grid, Math.max(0, Math.sqrt(bin * BIN_HZ) / GRID.rootHz - 1), row);
    // Past the slowest mode the integrand only fades, so it is tapered off.
    const [flatTo, count] = [1.03 * bin + 60, Math.floor(1.03 * bin + 460)];
    for (let i = 1; i < count; i++) {
      between(columns, i / bin / GRID.sine, cell);
      const r = [0, 2, 4, 6].map((at) => new Complex(cell[at], cell[at + 1]));
      const sine = new Complex(i * STEP_PER_KM).over(k);
      const taper = Math.cos((Math.PI / 2) * Math.max(0, (i - flatTo) / (count - flatTo))) ** 4;
      const [hy, hx] = groundField(r, sine, heightRad, impedance);
      [hy.times(sine).scaled(-1), hy.over(J), hx.over(J)].forEach((z, c) => {
        fields[c][2 * i] = taper * z.re;
        fields[c][2 * i + 1] = taper * z.im;
      });
    }
    rangesKm.forEach((km, r) => {
      const gain = J.times(omega)
        .scaled(km / C_KM_PER_S - LEAD_SAMPLES / RATE_HZ)
        .exp()
        .times(sourceAt(omega));
      fields.forEach((field, c) => {
        const kernel = kernels[r][Math.min(c, 1)];
        let [re, im] = [0, 0];
        for (let i = 1; i < count; i++) {
          re += kernel[i] * field[2 * i];
          im += kernel[i] * field[2 * i + 1];
        }
        const z = new Complex(re, im).times(gain);
        spectra[r][c].set([z.re, z.im], 2 * bin);
      });
    });
  }
  return spectra.map((components) => components.map(toTime));
}
