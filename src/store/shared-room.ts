const SLAB_BYTES = 1 << 20;
const MAX_SPARE = 64;
const spare: Buffer[] = [];

/**
 * Memory that other threads can read, and that is used again. A reanalysis goes through 40 MB of Records
 * a second, and as garbage they would have V8 mark the service's whole heap twice a second.
 */
export class SharedRoom {
  readonly #slabs: Buffer[] = [];
  #left: Buffer = Buffer.alloc(0);

  /** A copy that lasts until `release`. */
  keep(bytes: Uint8Array): Buffer {
    if (bytes.length > this.#left.length) {
      const old = bytes.length <= SLAB_BYTES ? spare.pop() : undefined;
      this.#left = old ?? Buffer.from(new SharedArrayBuffer(Math.max(SLAB_BYTES, bytes.length)));
      this.#slabs.push(this.#left);
    }
    const copy = this.#left.subarray(0, bytes.length);
    this.#left = this.#left.subarray(bytes.length);
    copy.set(bytes);
    return copy;
  }

  release(): void {
    for (const slab of this.#slabs.splice(0)) {
      if (slab.length === SLAB_BYTES && spare.length < MAX_SPARE) spare.push(slab);
    }
    this.#left = Buffer.alloc(0);
  }
}

export async function inSharedRoom<T>(use: (room: SharedRoom) => Promise<T>): Promise<T> {
  const room = new SharedRoom();
  return use(room).finally(() => room.release());
}
