import { randomPath, solvePath } from '../test/support/full-wave/paths.js';
import type { Path } from '../test/support/full-wave/reflection.js';
import { scoreStrokes, spreadRangesKm } from '../test/support/full-wave/scene.js';

const FIRST_UNSEEN_SEED = 100;
const RANGES_A_PATH = 20;

const FAMILIES: {
  name: string;
  paths: number;
  change: (path: Path, i: number) => Partial<Path>;
}[] = [
  {
    name: 'dip 45-78°, both hemispheres',
    paths: 24,
    change: ({ dipDeg }, i) => ({ dipDeg: i % 2 ? -dipDeg : dipDeg }),
  },
  {
    name: 'dip 20-45°, outside the fit',
    paths: 10,
    change: (_, i) => ({ dipDeg: 20 + 2.5 * (i + 0.5), fieldUt: 38 }),
  },
];

/** The default inverter's accuracy on full-wave paths that it was not fitted to. Takes some minutes. */
export async function benchPaths(): Promise<void> {
  const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;
  for (const { name, paths, change } of FAMILIES) {
    const strokes = Array.from({ length: paths }, (_, i) => {
      const path = randomPath(FIRST_UNSEEN_SEED + i);
      return solvePath({ ...path, ...change(path, i) }, spreadRangesKm(RANGES_A_PATH, i));
    }).flat();
    console.log(`       ${name}: ${paths} paths, ${strokes.length} strokes`);
    for (const names of ['ez,bn,be', 'ez,x,x', 'x,b,x']) {
      const { accepted, wild, rangePct, heightsKm } = await scoreStrokes(strokes, {
        names,
        inverter: { name: 'coherent' },
      });
      const covered = [rangePct, heightsKm[0]].map(
        ({ within1, within2 }) => `${percent(within1)}, ${percent(within2)}`,
      );
      console.log(
        `       ${names.padEnd(8)} accepted ${percent(accepted)}, wild ${percent(wild)};`,
        `range ${rangePct.error.toFixed(1)} %, bias ${rangePct.bias.toFixed(1)} %;`,
        `h1-h3 ${heightsKm.map(({ error }) => error.toFixed(2)).join(', ')} km;`,
        `within 1σ and 2σ: range ${covered[0]}; h1 ${covered[1]}`,
      );
    }
  }
}
