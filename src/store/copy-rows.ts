import pg from 'pg';
import { type Database, inPlainTransaction } from './database.js';
import type { SharedRoom } from './shared-room.js';

/** The signature, the flags, and the length of an extension that PostgreSQL leaves empty. */
const HEADER_BYTES = 19;

function fieldsOf(row: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  for (let at = 2, count = row.readInt16BE(); count > 0; count--) {
    const from = at + 4;
    at = from + row.readInt32BE(at);
    fields.push(row.subarray(from, at));
  }
  return fields;
}

/** A query's rows in PostgreSQL's binary form. It takes no parameters, and no field may be null. */
export async function copyRows(db: Database, room: SharedRoom, query: string): Promise<Buffer[][]> {
  const messages: Buffer[] = [];
  // The server sends one message for each row, and one to end. As a stream, each would be copied thrice.
  const copy = Object.assign(new pg.Query(`COPY (${query}) TO STDOUT (FORMAT binary)`), {
    handleCopyData: ({ chunk }: { chunk: Buffer }) => messages.push(room.keep(chunk)),
  });
  await inPlainTransaction(
    db,
    (tx) => new Promise((resolve, reject) => tx.query(copy).on('end', resolve).on('error', reject)),
  );
  return messages
    .slice(0, -1)
    .map((row, i) => fieldsOf(i === 0 ? row.subarray(HEADER_BYTES) : row));
}
