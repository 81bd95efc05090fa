import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint({
  overrideConfig: [tseslint.configs.disableTypeChecked],
  ruleFilter: ({ ruleId }) => ruleId === 'rooms/imports',
});

test.each([
  ['src/physics/a.ts', '../dsp/fft.js', 0],
  ['src/dsp/a.ts', '../physics/guide.js', 1],
  ['src/core/a.ts', 'node:fs', 1],
  ['src/core/a.ts', '../builtins.js', 1],
  ['src/plugins/inverter/a/index.ts', '../../../plugin.js', 0],
  ['src/plugins/inverter/a/index.ts', '../../../core/record.js', 1],
  ['src/plugins/inverter/a/index.ts', '../multimode/index.js', 1],
])('%s importing %s breaks %d rules', async (filePath, target, count) => {
  const [{ messages }] = await eslint.lintText(`export * from '${target}';`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(count).fill('rooms/imports'));
});
