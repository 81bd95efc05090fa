import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  createAnalyser,
  planAnalysis,
  BUILTIN_PLUGINS,
  Registry,
  VERSION,
} from '../../src/index.js';
import { z } from '../../src/plugin.js';

const mine = { kind: 'inverter', name: 'mine', version: '1.0.0', invert: () => null } as const;

test('the version is that of the package', () => {
  expect(VERSION).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

test.each([
  ['acquisition', 'open'],
  ['conditioner', 'create'],
  ['detector', 'create'],
  ['inverter', 'invert'],
  ['locator', 'locate'],
  ['clusterer', 'cluster'],
] as const)('a plugin of kind %s needs %s()', (kind, hook) => {
  const registry = new Registry();
  const bare = { kind, name: 'x', version: '1.0.0' };
  expect(() => registry.add(bare)).toThrow(`has no ${hook}() function`);
  registry.add([{ ...bare, [hook]: () => null, requires: `^${VERSION}` }]);
  expect(registry.get(kind, 'x').name).toBe('x');
});

test.each([
  [undefined, /plugin from mine.js must be an object/],
  [{ ...mine, kind: 'magic' }, /kind of the plugin from mine.js must be one of acquisition/],
  [{ ...mine, name: 'a b' }, /name of the plugin/],
  [{ ...mine, version: 'one' }, /version of the plugin/],
  [{ ...mine, options: { a: 1 } }, /must be a z.object/],
  [{ ...mine, requires: '>=99' }, /"mine" from mine.js needs tweekscope >=99/],
  [{ ...mine, name: 'multimode' }, /name that is taken/],
])('a bad plugin is refused with its fault (%#)', (plugin, message) => {
  expect(() => new Registry(BUILTIN_PLUGINS).add(plugin, 'mine.js')).toThrow(message);
});

test('options get their defaults, and wrong ones are named', () => {
  const registry = new Registry([
    { ...mine, options: z.object({ depth: z.number().max(9).default(3) }) },
  ]);
  const resolve = (options = {}) => registry.resolve('inverter', { name: 'mine', options }).options;
  expect(resolve()).toEqual({ depth: 3 });
  expect(() => resolve({ depth: 10 })).toThrow(/inverter "mine" refuses depth=10/);
  expect(() => resolve({ dept: 1 })).toThrow(/no option "dept"; choose from depth/);
  expect(() => resolve({ constructor: 1 })).toThrow(/no option "constructor"/);
});

test('an Analysis pins versions and defaults, and runs with no other version', () => {
  const registry = new Registry(BUILTIN_PLUGINS);
  const analysis = planAnalysis(registry, {
    inverter: { name: 'multimode' },
    locator: { name: 'umov-poynting' },
  });
  expect(analysis.locator).toEqual({
    name: 'umov-poynting',
    version: '1.0.0',
    options: { windowUs: 200 },
  });
  const older = { ...analysis, inverter: { ...analysis.inverter, version: '0.0.1' } };
  expect(() => createAnalyser(registry, older)).toThrow(/the analysis needs 0.0.1/);
});
