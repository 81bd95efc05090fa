import { expect, test } from 'vitest';
import { inSharedRoom } from '../../src/store/shared-room.js';

const SIZES = [0, 1, 700_000, 700_000, 3_000_000, 20_000];

test('rooms that are open at once keep their own bytes, whatever their sizes', async () => {
  const fill = (mark: number, inner?: () => Promise<unknown>) =>
    inSharedRoom(async (room) => {
      const given = SIZES.map((size, i) => Buffer.alloc(size, mark + i));
      const kept = given.map((bytes) => room.keep(bytes));
      await inner?.();
      expect(kept.map((bytes, i) => bytes.equals(given[i]))).toEqual(SIZES.map(() => true));
      return kept[2].buffer;
    });
  await fill(10, () => fill(20).then(() => fill(30)));
});

test('memory is shared, and comes back even after a failure', async () => {
  let first;
  const failing = inSharedRoom(async (room) => {
    first = room.keep(Buffer.of(1)).buffer;
    throw new Error('lost');
  });
  await expect(failing).rejects.toThrow('lost');
  expect(first).toBeInstanceOf(SharedArrayBuffer);
  expect(await inSharedRoom(async (room) => room.keep(Buffer.of(2)).buffer)).toBe(first);
});
