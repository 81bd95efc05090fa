// How a magnetised Wait ionosphere reflects a plane wave, by integrating Maxwell's equations down
// through it in the form of Clemmow and Heading. Lengths are in km.
import { Complex, divide, eigenvalues, J, type Matrix, ONE, ZERO } from './complex.js';

export const C_KM_PER_S = 299_792.458;

export interface Path {
  hPrimeKm: number;
  betaPerKm: number;
  dipDeg: number;
  /** Of the wave's travel, clockwise from magnetic north. */
  headingDeg: number;
  fieldUt: number;
  groundSiemensPerM: number;
}

const STEP_KM = 0.2;
/** The integration starts where the whistler wave turns this many radians a km. */
const TOP_RAD_PER_KM = 1.5;
const RAD = Math.PI / 180;

/** Below this height the plasma does not matter. */
export const baseKm = (path: Path) => path.hPrimeKm - 9 / path.betaPerKm;

const gyroRadPerS = (path: Path) => 1.7588e5 * path.fieldUt;

function plasmaSquared({ hPrimeKm, betaPerKm }: Path, km: number) {
  return 3182.6 * 1.43e13 * Math.exp(-0.15 * hPrimeKm + (betaPerKm - 0.15) * (km - hPrimeKm));
}

/** The 3 × 3 susceptibility of a cold plasma; x is along the path and z is up. */
function susceptibility(path: Path, km: number, omega: Complex): Complex[] {
  const [dip, heading] = [path.dipDeg * RAD, path.headingDeg * RAD];
  const axis = [
    -Math.cos(dip) * Math.cos(heading),
    -Math.cos(dip) * Math.sin(heading),
    Math.sin(dip),
  ];
  const u = omega.minus(new Complex(0, 1.816e11 * Math.exp(-0.15 * km)));
  const y = gyroRadPerS(path);
  const scale = new Complex(-plasmaSquared(path, km)).over(
    omega.times(u).times(u.times(u).minus(new Complex(y * y))),
  );
  const cross = [0, -axis[2], axis[1], axis[2], 0, -axis[0], -axis[1], axis[0], 0];
  return cross.map((turn, i) =>
    (i % 4 === 0 ? u.times(u) : u.times(J).scaled(turn * y))
      .minus(new Complex(y * y * axis[i % 3] * axis[Math.floor(i / 3)]))
      .times(scale),
  );
}

/** T in e′ = −jk·T·e, for e = (Ex, −Ey, Hx, Hy), as three parts that go with 1, S and S². */
function layer([xx, xy, xz, yx, yy, yz, zx, zy, zz]: Complex[]): Complex[][] {
  const d = ONE.over(ONE.plus(zz));
  const via = (a: Complex, b: Complex) => a.times(b).times(d);
  const minus = ONE.scaled(-1);
  const parts: Record<number, Complex>[] = [
    {
      3: ONE,
      6: ONE,
      8: via(yz, zx).minus(yx),
      9: ONE.plus(yy).minus(via(yz, zy)),
      12: ONE.plus(xx).minus(via(xz, zx)),
      13: via(xz, zy).minus(xy),
    },
    { 0: via(zx, minus), 1: via(zy, ONE), 11: via(yz, ONE), 15: via(xz, minus) },
    { 3: d.times(minus), 9: minus },
  ];
  return parts.map((part) => Array.from({ length: 16 }, (_, i) => part[i] ?? ZERO));
}

const FILLED = [0, 1, 3, 6, 8, 9, 11, 12, 13, 15];

/** jk·dz·T·(e + share·nudge) for two solutions of four complex numbers each. */
function slope(
  t: Float64Array,
  e: Float64Array,
  nudge: Float64Array,
  share: number,
  out: Float64Array,
) {
  out.fill(0);
  for (const i of FILLED) {
    for (let from = 2 * (i & 3), to = 2 * (i >> 2); from < 16; from += 8, to += 8) {
      const re = e[from] + share * nudge[from];
      const im = e[from + 1] + share * nudge[from + 1];
      out[to] += t[2 * i] * re - t[2 * i + 1] * im;
      out[to + 1] += t[2 * i] * im + t[2 * i + 1] * re;
    }
  }
}

/** The two waves that leave upward, in the WKB approximation. */
function topSolutions(path: Path, [t]: Complex[][], k: Complex): Float64Array {
  const squared = [t[12], t[13], t[8], t[9]];
  const [a, b] = eigenvalues(squared).map((value) => value.sqrt());
  const growth = new Complex((path.betaPerKm - 0.15) / 4).over(J.times(k));
  const n = squared.map((z, i) =>
    i % 3 ? z.over(a.plus(b)) : z.plus(a.times(b)).over(a.plus(b)).plus(growth),
  );
  return Float64Array.from(
    [ONE, ZERO, n[2], n[0], ZERO, ONE, n[3], n[1]].flatMap((z) => [z.re, z.im]),
  );
}

/**
 * For each sine of incidence, R at `baseKm` such that (Ex, −Ey) = 1 + R and (Hy, Hx) = 1 − R.
 * So defined, it is smooth through grazing incidence and can be interpolated.
 */
export function reflections(path: Path, omega: Complex, sines: Complex[]): Matrix[] {
  const k = omega.scaled(1 / C_KM_PER_S);
  const layers: Complex[][][] = [];
  for (let km = baseKm(path); ; km += STEP_KM / 2) {
    layers.unshift(layer(susceptibility(path, km, omega)));
    const indexSquared = plasmaSquared(path, km) / omega.re / gyroRadPerS(path);
    if (layers.length % 2 === 1 && k.re * Math.sqrt(indexSquared) > TOP_RAD_PER_KM) break;
  }
  const step = J.times(k).scaled(STEP_KM);
  const [k1, k2, k3, k4] = [0, 1, 2, 3].map(() => new Float64Array(16));
  const matrices = layers.map(() => new Float64Array(32));
  return sines.map((sine) => {
    layers.forEach(([fixed, linear, square], l) => {
      for (const i of FILLED) {
        const z = square[i].times(sine).plus(linear[i]).times(sine).plus(fixed[i]).times(step);
        matrices[l][2 * i] = z.re;
        matrices[l][2 * i + 1] = z.im;
      }
    });
    const e = topSolutions(path, layers[0], k);
    for (let l = 0; l + 2 < layers.length; l += 2) {
      slope(matrices[l], e, e, 0, k1);
      slope(matrices[l + 1], e, k1, 0.5, k2);
      slope(matrices[l + 1], e, k2, 0.5, k3);
      slope(matrices[l + 2], e, k3, 1, k4);
      for (let i = 0; i < 16; i++) e[i] += (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / 6;
    }
    const pick = (indices: number[]) => indices.map((i) => new Complex(e[2 * i], e[2 * i + 1]));
    const [electric, magnetic] = [pick([0, 4, 1, 5]), pick([3, 7, 2, 6])];
    return divide(
      electric.map((z, i) => z.minus(magnetic[i])),
      electric.map((z, i) => z.plus(magnetic[i])),
    );
  });
}

/** The ground's surface impedance over that of free space. */
export function groundImpedance(path: Path, omega: Complex): Complex {
  const size = omega.scaled(8.854e-12 / path.groundSiemensPerM).sqrt();
  return size.times(new Complex(Math.SQRT1_2, Math.SQRT1_2));
}

/** n·c/2f at the vertical resonance of the circular wave that is reflected. */
export function modeHeightKm(path: Path, n: number): number {
  let heightKm = path.hPrimeKm + 5;
  for (let round = 0; round < 8; round++) {
    const k = (n * Math.PI) / heightKm;
    const [r] = reflections(path, new Complex(k * C_KM_PER_S), [ZERO]);
    const [strong] = eigenvalues(r).sort((a, b) => b.abs - a.abs);
    const groundRad = 2 * groundImpedance(path, new Complex(k * C_KM_PER_S)).im;
    const roundTrip = strong.times(
      new Complex(0, Math.PI - groundRad - 2 * k * baseKm(path)).exp(),
    );
    heightKm -= roundTrip.arg / (2 * k);
  }
  return heightKm;
}
