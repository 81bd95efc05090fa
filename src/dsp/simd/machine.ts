import { type KernelName, KERNELS, PFFFT, PFFFT_NAMES as NAMES } from '../generated/wasm.js';

// Node has it, but its types come only with those of a browser.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
};

type Kernel = (...numbers: number[]) => number;

/** PFFFT and our kernels, in one memory. It grows only at the start, so views of it never move. */
export interface Machine {
  /** The exports of kernels/, where their arguments are described. */
  readonly kernels: Readonly<Record<KernelName, Kernel>>;
  readonly newSetup: Kernel;
  readonly transform: Kernel;
  /** Floats that last as long as the thread. Their `byteOffset` is their address. */
  readonly floats: (count: number) => Float32Array;
  /** For the length of one call. A kernel may run on past `SCRATCH_FLOATS` to a whole vector. */
  readonly scratch: readonly [Float32Array, Float32Array];
  readonly addresses: readonly number[];
  /** All of the memory. */
  readonly f32: Float32Array;
  readonly f64: Float64Array;
  readonly u32: Uint32Array;
  readonly i16: Int16Array;
  readonly u8: Uint8Array;
}

export const SCRATCH_FLOATS = 1 << 16;
/** Room for vectors. The system gives only the pages that are used. */
export const WORKSPACE_BYTES = 64 << 20;
const PAGE_BYTES = 1 << 16;

function instantiate(base64: string, imports: object): Record<string, unknown> {
  const module = new WebAssembly.Module(Buffer.from(base64, 'base64'));
  return new WebAssembly.Instance(module, imports).exports;
}

function load(): Machine {
  const fail = (): never => {
    throw new Error('The FFT library ran out of memory or refused its input.');
  };
  const pffft = instantiate(PFFFT, {
    [NAMES.imports]: {
      [NAMES.assertFail]: fail,
      [NAMES.resizeHeap]: fail,
      [NAMES.copy]: (to: number, from: number, count: number) =>
        void bytes.copyWithin(to, from, from + count),
    },
  });
  const memory = pffft[NAMES.memory] as { buffer: ArrayBuffer; grow(pages: number): void };
  memory.grow(WORKSPACE_BYTES / PAGE_BYTES);
  const bytes = new Uint8Array(memory.buffer);
  const [initialise, allocate, newSetup, transform] = (
    ['initialise', 'allocate', 'newSetup', 'transform'] as const
  ).map((name) => pffft[NAMES[name]] as Kernel);
  initialise();
  const floats = (count: number): Float32Array =>
    new Float32Array(memory.buffer, allocate(4 * count), count);
  const kernels = instantiate(KERNELS, { env: { memory } }) as Record<KernelName, Kernel>;
  const scratch = [floats(SCRATCH_FLOATS + 4), floats(SCRATCH_FLOATS + 4)] as const;
  const addresses = scratch.map(({ byteOffset }) => byteOffset);
  const { buffer } = memory;
  const views = {
    f32: new Float32Array(buffer),
    f64: new Float64Array(buffer),
    u32: new Uint32Array(buffer),
    i16: new Int16Array(buffer),
    u8: bytes,
  };
  return { kernels, newSetup, transform, floats, scratch, addresses, ...views };
}

let loaded: Machine | undefined;

export const machine = (): Machine => (loaded ??= load());
