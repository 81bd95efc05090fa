// Writes src/dsp/generated/wasm.ts: PFFFT's WebAssembly, and ours from kernels/. They are embedded so
// that they load synchronously: plugins are made that way, and a top-level await would keep CommonJS
// programs from requiring this package.
import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const PFFFT = 'node_modules/@echogarden/pffft-wasm';
const OUT = 'src/dsp/generated/wasm.ts';

/** PFFFT's names are minified; its loader says which is which. */
const NAMES = {
  memory: /wasmMemory=wasmExports\["(\w+)"\]/,
  initialise: /addOnInit\(wasmExports\["(\w+)"\]\)/,
  allocate: /"_pffft_aligned_malloc"\]=wasmExports\["(\w+)"\]/,
  newSetup: /"_pffft_new_setup"\]=wasmExports\["(\w+)"\]/,
  transform: /"_pffft_transform_ordered"\]=wasmExports\["(\w+)"\]/,
  imports: /return\{(\w+):wasmImports\}/,
  assertFail: /(\w+):___assert_fail/,
  copy: /(\w+):__emscripten_memcpy_js/,
  resizeHeap: /(\w+):_emscripten_resize_heap/,
};

async function compile(sources) {
  const { default: asc } = await import('assemblyscript/asc');
  const flags = '-O3 --enable simd --runtime stub --importMemory --noAssert -o out.wasm';
  let binary;
  const { error, stderr } = await asc.main([...sources, ...flags.split(' ')], {
    writeFile: (_, bytes) => void (binary = bytes),
  });
  if (error) throw new Error(`The kernels do not compile.\n${stderr}`);
  return Buffer.from(binary);
}

function kernelNames(binary) {
  const { Module } = globalThis.WebAssembly;
  const kernels = Module.exports(new Module(binary)).filter(({ kind }) => kind === 'function');
  return kernels.map(({ name }) => `'${name}'`).join(' | ');
}

export async function buildWasm() {
  cpSync(`${PFFFT}/COPYING`, 'dist/pffft.LICENSE');
  const sourcesIn = (folder) =>
    readdirSync(folder).flatMap((name) => (name.endsWith('.ts') ? [`${folder}/${name}`] : []));
  const sources = sourcesIn('kernels');
  const inputs = [
    ...sources,
    ...sourcesIn('kernels/shared'),
    'scripts/build-wasm.mjs',
    `${PFFFT}/package.json`,
  ];
  const digest = createHash('sha256').update(inputs.map((path) => readFileSync(path)).join());
  const stamp = `// ${digest.digest('hex')}\n`;
  if (existsSync(OUT) && readFileSync(OUT, 'utf8').startsWith(stamp)) return;

  const loader = readFileSync(`${PFFFT}/dist/simd/pffft.js`, 'utf8');
  const names = Object.entries(NAMES).map(([name, pattern]) => [name, pattern.exec(loader)[1]]);
  const kernels = await compile(sources);
  const lines = [
    `export const PFFFT_NAMES = ${JSON.stringify(Object.fromEntries(names))};`,
    `export type KernelName = ${kernelNames(kernels)};`,
    `export const PFFFT: string = '${readFileSync(`${PFFFT}/dist/simd/pffft.wasm`, 'base64')}';`,
    `export const KERNELS: string = '${kernels.toString('base64')}';`,
  ];
  mkdirSync('src/dsp/generated', { recursive: true });
  writeFileSync(OUT, `${stamp}${lines.join('\n')}\n`);
}
