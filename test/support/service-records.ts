import { type AtmosphericRecord, toWaveform } from '../../src/core/record.js';
import { type BatchHeader, encodeBatch } from '../../src/formats/record-batch.js';
import { encodeRecord } from '../../src/formats/record-codec.js';
import type { Service } from './service.js';

const PLUGIN = { name: 'test', version: '1.0.0', options: {} };

export function headerFor(startUs: number, endUs: number): BatchHeader {
  const frontEnd = { acquisition: PLUGIN, conditioner: PLUGIN, detector: PLUGIN };
  return { name: 'test.wav', startUs, endUs, frontEnd };
}

export function recordAt(timeUs: number | null, input = 0): AtmosphericRecord {
  const samples = Array.from({ length: 64 }, (_, i) => Math.sin(i) / 2);
  return {
    timeUs,
    sampleRateHz: 48_000,
    arrivalSample: 8.25,
    otherArrivalSamples: [],
    clippedSpans: [],
    waveforms: [toWaveform(input, samples)],
  };
}

export function batchAt(timesUs: number[]): Uint8Array {
  const header = headerFor(Math.min(...timesUs), Math.max(...timesUs));
  return encodeBatch({ header, records: timesUs.map((timeUs) => encodeRecord(recordAt(timeUs))) });
}

export async function upload(
  service: Service,
  code: string,
  body: Uint8Array,
  token = service.token,
): Promise<{ status: number; answer: any }> {
  const headers = { authorization: `Bearer ${token}` };
  const response = await fetch(`${service.url}/ingest/${code}`, { method: 'POST', headers, body });
  return { status: response.status, answer: await response.json() };
}
