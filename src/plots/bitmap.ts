/** Viridis at five points: it reads as brightness too, for colour-blind readers and in print. */
const RAMP = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
const LEVELS = 16;
const PIXELS_AT = 54 + 4 * LEVELS;

/**
 * A 16-colour BMP as a data URL. Every browser reads BMP, and it needs no compressor.
 * @param shade From 0 to 1; `y` counts up from the bottom row.
 */
export function bitmapUrl(
  width: number,
  height: number,
  shade: (x: number, y: number) => number,
): string {
  const rowBytes = 4 * Math.ceil(width / 8);
  const bytes = new Uint8Array(PIXELS_AT + rowBytes * height);
  const view = new DataView(bytes.buffer);
  bytes.set([0x42, 0x4d]);
  const fields = { 2: bytes.length, 10: PIXELS_AT, 14: 40, 18: width, 22: height, 46: LEVELS };
  for (const [at, value] of Object.entries(fields)) view.setUint32(Number(at), value, true);
  view.setUint16(26, 1, true);
  view.setUint16(28, 4, true);

  for (let level = 0; level < LEVELS; level++) {
    const along = (level / (LEVELS - 1)) * (RAMP.length - 1);
    const [low, high] = [RAMP[Math.floor(along)], RAMP[Math.ceil(along)]];
    const rgb = low.map((value, i) => value + (along % 1) * (high[i] - value));
    bytes.set(rgb.reverse(), 54 + 4 * level);
  }
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const level = Math.max(0, Math.min(LEVELS - 1, Math.floor(shade(x, y) * LEVELS)));
      bytes[PIXELS_AT + y * rowBytes + (x >> 1)] |= level << (x % 2 === 0 ? 4 : 0);
    }
  }
  return `data:image/bmp;base64,${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))}`;
}
