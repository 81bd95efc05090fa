// Bundles the library and the command into dist/. Node takes a millisecond to load a file, so loose
// modules would cost every command, and every thread, half a second.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licencesOf } from './licences.mjs';

/** What is imported or run by its path. They share their chunks, so each class exists once. */
const ENTRIES = [
  'index',
  'plugin',
  'testing',
  'cli/main',
  'cli/analysis-worker',
  'cli/service/recording-thread',
  'cli/service/solver-thread',
  'graphql/schema',
  'plugins/acquisition/soundcard/recorder-main',
];
/** Every command loads these, and they come as many files or as CommonJS, which is slow to import. */
const BUNDLED = [
  'zod',
  'semver',
  'commander',
  'density-clustering',
  'geographiclib-geodesic',
  'suncalc',
  'fft.js',
];

/** Half of zod is its messages in other languages. A plugin that wants one gets it from the package. */
const lateLocales = {
  name: 'late-locales',
  setup(bundler) {
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, async () => {
      const names = Object.keys(await import('zod/v4/locales'));
      const late = (name) =>
        `export const ${name} = () => process.getBuiltinModule('module').createRequire(import.meta.url)('zod/v4/locales').${name}();`;
      return { contents: names.map(late).join('\n') };
    });
  },
};

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const { metafile } = await build({
  entryPoints: ENTRIES.map((name) => `src/${name}.ts`),
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  // Bundled CommonJS still requires Node's own modules.
  banner: {
    js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);",
  },
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  plugins: [lateLocales],
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/licences.txt', licencesOf(metafile));
chmodSync('dist/cli/main.js', 0o755);
