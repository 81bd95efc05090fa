import path from 'node:path';
import js from '@eslint/js';
import tseslint from 'typescript-eslint';

const SRC = path.join(import.meta.dirname, 'src');

/** What each room of `src` may import besides itself. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  dsp: [],
  physics: ['dsp'],
  core: ['dsp', 'physics'],
  formats: ['core', 'dsp'],
  simulation: ['core', 'dsp', 'physics'],
  external: ['core'],
  plugin: ['core', 'dsp', 'physics', 'formats', 'simulation', 'external'],
  testing: ['core', 'dsp', 'physics', 'simulation'],
  plugins: ['plugin'],
  store: ['core', 'physics', 'package-file'],
  jobs: ['core', 'formats', 'store'],
  graphql: ['core', 'formats', 'store', 'jobs'],
  server: ['core', 'formats', 'store', 'jobs', 'graphql', 'package-file'],
  plots: ['core', 'dsp', 'physics', 'simulation'],
  web: ['plots'],
  builtins: ['core', 'plugins'],
  index: ['core', 'formats', 'simulation', 'plugin', 'builtins'],
  cli: 'core dsp physics formats simulation external store jobs graphql server plots builtins package-file'.split(
    ' ',
  ),
};
const WITHOUT_IO = ['dsp', 'physics', 'core', 'simulation', 'plots', 'web'];

function placeOf(file) {
  const [first, kind, name] = path.relative(SRC, file).split(path.sep);
  const room = first.replace(/\.[jt]s$/, '');
  // Each plugin is a room of its own, so that none leans on another.
  return { room, id: room === 'plugins' ? `plugins/${kind}/${name}` : room };
}

const importRule = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const here = placeOf(context.filename);
    function check({ source }) {
      const target = source?.value;
      if (typeof target !== 'string') return;
      if (target.startsWith('node:') && WITHOUT_IO.includes(here.room)) {
        context.report({ node: source, message: `src/${here.id} may not import ${target}.` });
      }
      if (!target.startsWith('.')) return;
      const there = placeOf(path.resolve(path.dirname(context.filename), target));
      if (there.id !== here.id && !MAY_IMPORT[here.room]?.includes(there.room)) {
        context.report({ node: source, message: `src/${here.id} may not import src/${there.id}.` });
      }
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default tseslint.config(
  { ignores: ['dist', 'src/*/generated'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.js', '**/*.mjs'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['src/**/*.ts', 'src/**/*.tsx'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { rooms: { rules: { imports: importRule } } },
    rules: {
      'rooms/imports': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
