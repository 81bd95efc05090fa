import type { Request, Response } from 'express';
import { TweekscopeError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import { geojsonChunks, pointOf } from '../../formats/geojson.js';
import { parquetChunks } from '../../formats/parquet.js';
import { type Chunks, csvChunks, ndjsonChunks, type Table } from '../../formats/table.js';
import type { Context } from '../../graphql/context.js';
import { toSelection } from '../../graphql/filter.js';
import { locationOf } from '../../graphql/measurements.js';
import { isTimeout } from '../../store/sql-errors.js';
import type { Streamer } from '../stream.js';
import { cellChunks } from './cells.js';
import { atmosphericTable, tweekTable } from './events.js';
import { heightTable } from './heights.js';
import { EXPORT_FORMAT, sourcesOf } from './origins.js';
import type { Format } from '../../formats/export-parameters.js';
import { type ExportRequest, readExportRequest } from './parameters.js';
import { waveformChunks } from './waveform.js';

const MEDIA_TYPES: Record<Format, string> = {
  csv: 'text/csv; charset=utf-8',
  ndjson: 'application/x-ndjson',
  parquet: 'application/vnd.apache.parquet',
  geojson: 'application/geo+json',
  wav: 'audio/wav',
};

/** Unlike `request.query`, it keeps every parameter, repeated or not. */
export function queryOf({ originalUrl }: Request): URLSearchParams {
  return new URLSearchParams(/\?(.*)/s.exec(originalUrl)?.[1]);
}

async function chunksFor(context: Context, asked: ExportRequest, about: object): Promise<Chunks> {
  const { product, format, given, filter } = asked;
  const selection = await toSelection(
    context,
    product === 'heights' ? { mode: 1, ...filter } : filter,
  );
  const accepted = given.quality === 'any' ? null : given.quality !== 'doubtful';
  const encode = <Row>(table: Table<Row>): Chunks => {
    if (format === 'parquet') return parquetChunks(table, about);
    return format === 'csv' ? csvChunks(table) : ndjsonChunks(table);
  };
  switch (product) {
    case 'tweeks':
      return encode(tweekTable(context, selection, accepted));
    case 'atmospherics':
      return encode(atmosphericTable(context, selection));
    case 'heights':
      return encode(heightTable(context, selection, given, await sourcesOf(context, selection)));
    case 'strokes': {
      const results = [...selection.results, { latitude: { not: null }, longitude: { not: null } }];
      const located = tweekTable(context, { ...selection, results }, accepted);
      return geojsonChunks(located, (row) => pointOf(locationOf(row)!), about);
    }
    case 'cells':
      return cellChunks(context, selection, about);
    case 'waveform':
      return waveformChunks(context, selection, given.id, about);
  }
}

export async function sendExport(
  context: Context,
  streamer: Streamer,
  request: Request<{ file: string }>,
  response: Response,
): Promise<void> {
  const query = queryOf(request);
  const asked = readExportRequest(request.params.file, query);
  const { product, format } = asked;
  const parameters = Object.fromEntries(query);
  const about = { version: VERSION, exportFormat: EXPORT_FORMAT, product, parameters };
  const headers = {
    'Content-Type': MEDIA_TYPES[format],
    'Content-Disposition': `attachment; filename="${product}.${format}"`,
  };
  try {
    await streamer.send(response, headers, await chunksFor(context, asked, about));
  } catch (error) {
    if (!isTimeout(error)) throw error;
    const message = 'The export took too long to start; narrow its time or station.';
    throw new TweekscopeError('TIMEOUT', message, { cause: error });
  }
}
