import type { Request, Response } from 'express';
import type { Context } from '../../graphql/context.js';
import { queryOf } from '../exports/route.js';
import type { Streamer } from '../stream.js';
import { catalogOf, type Dataset, findDataset, infoOf } from './catalog.js';
import { type Format, FORMATS, recordChunks, type Values } from './records.js';
import { answer, HapiError } from './status.js';
import { ceilToUs, parseHapiTime } from './time.js';

type Query = ReadonlyMap<string, string>;

const OF_INFO = ['dataset', 'parameters', 'resolve_references'];
const ENDPOINTS = new Map([
  ['', []],
  ['about', []],
  ['capabilities', []],
  ['catalog', ['depth', 'resolve_references']],
  ['info', OF_INFO],
  ['data', [...OF_INFO, 'start', 'stop', 'include', 'format']],
]);
/** A server of version 3 still takes those of version 2. */
const OLD_NAMES = new Map([
  ['id', 'dataset'],
  ['time.min', 'start'],
  ['time.max', 'stop'],
]);

const ABOUT = {
  id: 'tweekscope',
  title: 'Tweeks and ionospheric heights',
};
const LANDING_PAGE = `<!doctype html><html lang="en"><title>tweekscope: HAPI</title>
<h1>${ABOUT.title}</h1>
<p>This is a HAPI 3.2 server. Its <a href="/hapi/catalog">catalog</a> lists the datasets.
<p>/hapi/info?dataset=CODE/tweeks describes one, and
/hapi/data?dataset=CODE/tweeks&amp;start=2014-08-18Z&amp;stop=2014-08-19Z gives its records.
`;

function readQuery(request: Request, takes: readonly string[]): Query {
  const query = new Map<string, string>();
  for (const [key, value] of queryOf(request)) {
    const name = OLD_NAMES.get(key) ?? key;
    if (!takes.includes(name)) throw new HapiError(1401, `It takes ${takes.join(', ') || 'none'}.`);
    if (query.has(name)) throw new HapiError(1400, `Give ${name} once.`);
    query.set(name, value);
  }
  if (!/^(true|false)$/.test(query.get('resolve_references') ?? 'true'))
    throw new HapiError(1412, 'Give true or false.');
  if ((query.get('depth') ?? 'dataset') !== 'dataset') throw new HapiError(1413, 'Leave it out.');
  return query;
}

/** The dataset, and the places of the parameters that are asked for. Time is always among them. */
async function choose(context: Context, query: Query): Promise<[Dataset, number[]]> {
  const id = query.get('dataset');
  if (id === undefined) throw new HapiError(1400, 'Give a dataset from the catalog.');
  const dataset = await findDataset(context, id);
  if (!dataset) throw new HapiError(1406, 'Choose one from the catalog.');
  const names = dataset.kind.parameters.map(({ name }) => name);
  const asked = query.get('parameters');
  const places = (asked ? asked.split(',') : names).map((name) => names.indexOf(name));
  if (places.includes(-1)) throw new HapiError(1407, 'Choose from those that info lists.');
  if (places.some((place, i) => place <= places[i - 1]))
    throw new HapiError(1411, 'Name each once, in the order of info.');
  return [dataset, places[0] === 0 ? places : [0, ...places]];
}

function readSpan(query: Query): { fromUs: number; toUs: number } {
  const [start, stop] = ['start', 'stop'].map((name) => parseHapiTime(query.get(name) ?? ''));
  const advice = 'Write it like 2014-08-18T21:00:00Z or 2014-230T21Z.';
  if (start === undefined) throw new HapiError(1402, advice);
  if (stop === undefined) throw new HapiError(1403, advice);
  if (start >= stop) throw new HapiError(1404, 'Give a later stop.');
  // The archive holds no time beyond the safe integers.
  const [fromUs, toUs] = [start, stop].map((time) =>
    Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, ceilToUs(time))),
  );
  return { fromUs, toUs };
}

async function sendData(
  context: Context,
  streamer: Streamer,
  query: Query,
  response: Response,
): Promise<void> {
  const [dataset, places] = await choose(context, query);
  const span = readSpan(query);
  const format = (query.get('format') ?? 'csv') as Format;
  if (!Object.hasOwn(FORMATS, format)) throw new HapiError(1409, 'Give csv, binary or json.');
  if ((query.get('include') ?? 'header') !== 'header')
    throw new HapiError(1410, 'Give header or leave it out.');
  const parameters = places.map((place) => dataset.kind.parameters[place]);
  const hasHeader = format === 'json' || query.has('include');
  const info = hasHeader ? await infoOf(context, dataset, parameters) : undefined;

  // The status says whether there are records, so the first is read before anything is sent.
  const source = dataset.kind.read(context, { ...dataset.selection, ...span });
  let page = await source.next();
  while (!page.done && page.value.length === 0) page = await source.next();
  const status = answer(response, page.done ? 1201 : 1200);
  async function* pages(): AsyncGenerator<Values[]> {
    for (; !page.done; page = await source.next())
      yield page.value.map((values) => places.map((place) => values[place]));
  }
  const chunks = recordChunks(format, parameters, pages(), info && { ...status, ...info, format });
  await streamer.send(response, { 'Content-Type': FORMATS[format] }, chunks);
}

/** Version 3.2 of the Heliophysics Application Programmer's Interface. */
export async function sendHapi(
  context: Context,
  { streamer, contact }: { streamer: Streamer; contact: string },
  request: Request<{ path?: string[] }>,
  response: Response,
): Promise<void> {
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.set('Allow', 'GET, HEAD');
    throw new HapiError(1400, 'Use GET or HEAD.', 405);
  }
  const endpoint = (request.params.path ?? []).join('/').replace(/\/$/, '');
  const takes = ENDPOINTS.get(endpoint);
  if (!takes) throw new HapiError(1400, 'Ask for about, capabilities, catalog, info or data.');
  const query = readQuery(request, takes);
  response.set('Cache-Control', 'no-store');
  const send = (content: object): void =>
    void response.json({ ...answer(response, 1200), ...content });
  switch (endpoint) {
    case 'about':
      return send({ ...ABOUT, contact });
    case 'capabilities':
      return send({ outputFormats: Object.keys(FORMATS) });
    case 'catalog':
      return send({ catalog: await catalogOf(context) });
    case 'info': {
      const [dataset, places] = await choose(context, query);
      const parameters = places.map((place) => dataset.kind.parameters[place]);
      return send(await infoOf(context, dataset, parameters));
    }
    case 'data':
      return sendData(context, streamer, query, response);
    default:
      response.type('html').send(LANDING_PAGE);
  }
}
