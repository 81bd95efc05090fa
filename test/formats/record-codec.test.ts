import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeBatch, encodeBatch, MAX_BATCH_RECORDS } from '../../src/formats/record-batch.js';
import { decodeRecord, encodeRecord } from '../../src/formats/record-codec.js';
import { batchAt, headerFor, recordAt } from '../support/service-records.js';

const records = fc.integer({ min: 1, max: 200 }).chain((frames) => {
  const sample = fc.double({ min: 0, max: frames, maxExcluded: true, noNaN: true });
  const waveform = fc.record({
    input: fc.nat(255),
    exponent: fc.integer({ min: -126, max: 30 }),
    counts: fc.int16Array({ minLength: frames, maxLength: frames }),
  });
  return fc.record({
    timeUs: fc.option(fc.maxSafeInteger()),
    sampleRateHz: fc.double({ min: 8000, max: 384_000, noNaN: true }),
    arrivalSample: sample,
    otherArrivalSamples: fc.array(sample),
    clippedSpans: fc.array(fc.record({ from: fc.nat(frames), to: fc.nat(frames) })),
    waveforms: fc.array(waveform, { minLength: 1, maxLength: 4 }),
  });
});

test('any Record comes back exactly', () => {
  fc.assert(
    fc.property(records, (record) => {
      expect(decodeRecord(encodeRecord(record))).toEqual(record);
    }),
  );
});

test('a Record stored in format 1 stays readable', () => {
  const stored =
    'VFdLUgEfiwgAAAAAAAADTYu7DoIwAEXrr9y5khaLwW5uzhInw9BoiU3oI6WikfBffp0YZPGM99zzJoQMSMbqUwfJBSs3u2LLFjhFp2xo9VElfXhBipIxRqFiNL1qq5+D5FlB4dNNx/2/6CDPeZYXNcWlNSHoaxWUm9cBTfQWMqdIHlKMNUUTlZ0TQfFQvW58tMvVuHBPkJxCP4N32iXINS/GeiSrz0TINH0BfLZTvsQAAAA=';
  expect(decodeRecord(Buffer.from(stored, 'base64'))).toEqual({
    timeUs: 1408395600000001,
    sampleRateHz: 48_000,
    arrivalSample: 1.5,
    otherArrivalSamples: [2.25],
    clippedSpans: [{ from: 2, to: 4 }],
    waveforms: [{ input: 1, exponent: -15, counts: Int16Array.of(0, -1, 32767, -32768) }],
  });
});

test('a Record that is cut short or has a changed sample is refused', () => {
  const bytes = encodeRecord(recordAt(1));
  for (let length = 0; length < bytes.length; length++) {
    expect(() => decodeRecord(bytes.subarray(0, length))).toThrow(/damaged/);
  }
  bytes[bytes.length - 20] ^= 1;
  expect(() => decodeRecord(bytes)).toThrow(/damaged/);
});

test('a newer format is named as such', () => {
  const [record, batch] = [encodeRecord(recordAt(1)), batchAt([1])];
  record[4] = batch[4] = 2;
  expect(() => decodeRecord(record)).toThrow(/format 2 .* update tweekscope/);
  expect(() => decodeBatch(batch)).toThrow(/format 2 .* update tweekscope/);
});

test.for([0, 3])('a batch of %i Records comes back exactly', (count) => {
  const records = Array.from({ length: count }, (_, i) => encodeRecord(recordAt(i)));
  const batch = { header: { ...headerFor(0, 9), name: 'ніч "1" \\u0000 🌩.wav' }, records };
  expect(decodeBatch(encodeBatch(batch))).toEqual(batch);
});

test('a batch with any byte changed or missing is refused', () => {
  const bytes = batchAt([1, 2]);
  for (let i = 0; i < bytes.length; i++) {
    const changed = bytes.map((byte, at) => (at === i ? byte ^ 0x10 : byte));
    expect(() => decodeBatch(changed)).toThrow(/damaged|format/);
    expect(() => decodeBatch(bytes.subarray(0, i))).toThrow(/damaged/);
  }
});

test('a batch that could not be stored is refused', () => {
  const header = headerFor(0, 9);
  const records = Array(MAX_BATCH_RECORDS + 1).fill(encodeRecord(recordAt(1)));
  expect(() => decodeBatch(encodeBatch({ header, records }))).toThrow(/over 256 records/);
  const withNul = { header: { ...header, name: 'a\0' }, records: [] };
  expect(() => decodeBatch(encodeBatch(withNul))).toThrow(/NUL/);
});
