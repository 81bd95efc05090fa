export interface Section {
  /** The numerator is gain·(1, b1, 1). */
  readonly gain: number;
  readonly b1: number;
  readonly a1: number;
  readonly a2: number;
  s1: number;
  s2: number;
}

export interface Band {
  readonly lowHz: number;
  readonly highHz: number;
  /** Even orders of the high-pass at `lowHz` and of the low-pass at `highHz`. */
  readonly lowOrder: number;
  readonly highOrder: number;
}

/** Second-order sections by the bilinear transform. */
function sections(pass: 'low' | 'high', cornerShare: number, order: number): Section[] {
  const k = Math.tan(Math.PI * cornerShare);
  const all: Section[] = [];
  for (let i = 0; i < Math.floor(order / 2); i++) {
    const damping = 2 * Math.sin((Math.PI * (2 * i + 1)) / (2 * order));
    const norm = 1 / (1 + damping * k + k * k);
    all.push({
      gain: pass === 'low' ? k * k * norm : norm,
      b1: pass === 'low' ? 2 : -2,
      a1: 2 * (k * k - 1) * norm,
      a2: (1 - damping * k + k * k) * norm,
      s1: 0,
      s2: 0,
    });
  }
  return all;
}

export function bandSections(sampleRateHz: number, band: Band): Section[] {
  const { lowHz, highHz, lowOrder, highOrder } = band;
  return [
    ...sections('high', lowHz / sampleRateHz, lowOrder),
    ...(highHz < 0.45 * sampleRateHz ? sections('low', highHz / sampleRateHz, highOrder) : []),
  ];
}

/** Keeps the state out of denormal numbers in silence, where they are very slow. */
const TINY = 1e-60;

function run(section: Section, samples: Float32Array): void {
  const { gain, b1, a1, a2 } = section;
  let { s1, s2 } = section;
  for (let i = 0; i < samples.length; i++) {
    const x = gain * samples[i];
    const y = x + s1;
    s1 = b1 * x + s2 - a1 * y;
    s2 = x + TINY - a2 * y;
    samples[i] = y;
  }
  section.s1 = s1;
  section.s2 = s2;
}

/** A causal Butterworth band-pass that keeps its state from block to block. */
export class BandPass {
  readonly #sections: Section[];
  #offset: number | undefined;

  constructor(sampleRateHz: number, band: Band) {
    this.#sections = bandSections(sampleRateHz, band);
  }

  process(samples: ArrayLike<number>): Float32Array {
    const out = new Float32Array(samples.length);
    if (out.length === 0) return out;
    // Starting from the first sample's level keeps an offset from ringing the filter.
    const offset = (this.#offset ??= samples[0]);
    for (let i = 0; i < out.length; i++) out[i] = samples[i] - offset;
    for (const section of this.#sections) run(section, out);
    return out;
  }
}
