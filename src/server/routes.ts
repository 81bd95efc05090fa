import type { ApolloServer } from '@apollo/server';
import { expressMiddleware } from '@as-integrations/express5';
import compression from 'compression';
import express, { type Request, type RequestHandler, type Response, Router } from 'express';
import { Registry } from 'prom-client';
import { parseIsoInstant } from '../core/time.js';
import { MAX_BATCH_BYTES } from '../formats/record-batch.js';
import { MAX_REPORTS_BYTES } from '../formats/report-codec.js';
import { Context, type Lab } from '../graphql/context.js';
import { MAX_QUERY_BYTES } from '../graphql/limits.js';
import { acceptReports } from '../jobs/accept-reports.js';
import { acceptUpload } from '../jobs/accept-upload.js';
import type { FreshQueue } from '../jobs/fresh-queue.js';
import { demand, demandManager, mayUpload, type Principal } from '../store/access.js';
import { spanStatus } from '../store/backlog.js';
import type { Database } from '../store/database.js';
import { rowId } from '../store/names.js';
import { getStation } from '../store/stations.js';
import { EXPLORER_FILES_PATH, explorerFile, explorerPage } from './explorer.js';
import { sendExport } from './exports/route.js';
import type { Gate } from './gate.js';
import { hapiHeaders } from './hapi/headers.js';
import { sendHapi } from './hapi/route.js';
import { hapiErrors } from './hapi/status.js';
import { addImportRoutes } from './imports.js';
import type { Monitor } from './metrics.js';
import { receiveRecording, type RecordingDesk } from './recordings.js';
import { Streamer } from './stream.js';

export interface Backend {
  readonly db: Database;
  /** The same database under the API's limit on statement time. */
  readonly apiDb: Database;
  readonly lab: Lab;
  readonly queue: FreshQueue;
  readonly api: ApolloServer<Context>;
  readonly gate: Gate;
  readonly monitor: Monitor;
  readonly desk: RecordingDesk;
  readonly contact: string;
  readonly onError: (error: unknown) => void;
}

/** A night's tweeks, or a waveform. Less is not worth the time. */
const COMPRESS_FROM_BYTES = 32_000;
/** As Apollo offers them. */
const GRAPHQL_TYPES = [
  'application/json; charset=utf-8',
  'application/graphql-response+json; charset=utf-8',
];
const UPLOADER = 'the token of the station, of a member of its institute, or of an admin';

const whoOf = (response: Response): Principal => response.locals.who as Principal;

function instantIn({ query }: Request, name: string): number {
  const text = query[name];
  return parseIsoInstant(typeof text === 'string' ? text : '');
}

/** The routes that need the database. */
export function routes(backend: Backend): Router {
  const { db, apiDb, lab, api, gate, monitor } = backend;
  const router = Router();

  router.use('/hapi', hapiHeaders);
  router.use(monitor.watch, async (request, response, next) => {
    response.set('X-Content-Type-Options', 'nosniff');
    response.locals.who = await gate.admit(request);
    next();
  });

  router.get(`${EXPLORER_FILES_PATH}/:file`, explorerFile);

  router.all(
    '/graphql',
    explorerPage,
    compression({ threshold: COMPRESS_FROM_BYTES, level: 1 }),
    express.json({ limit: MAX_QUERY_BYTES }),
    (request, response, next) => {
      // Without a body the adapter answers 500 and blames our setup; Apollo has the right words.
      request.body ??= {};
      // An error's status goes by the answer's type, so a client that takes both is left with one.
      if (request.accepts(GRAPHQL_TYPES) === GRAPHQL_TYPES[0])
        request.headers.accept = 'application/json';
      response.set('Cache-Control', 'no-store');
      next();
    },
    expressMiddleware(api, {
      context: ({ res }) => Promise.resolve(new Context(apiDb, whoOf(res), lab)),
    }),
  );

  addImportRoutes(router, db);

  router.get('/metrics', async (_request, response) => {
    response.type(Registry.PROMETHEUS_CONTENT_TYPE).send(await monitor.text(whoOf(response)));
  });

  const streamer = new Streamer(backend.onError);
  router.get('/export/:file', (request, response) =>
    sendExport(new Context(apiDb, whoOf(response), lab), streamer, request, response),
  );
  router.all('/hapi{/*path}', (request, response) =>
    sendHapi(
      new Context(apiDb, whoOf(response), lab),
      { streamer, contact: backend.contact },
      request,
      response,
    ),
  );
  router.use('/hapi', hapiErrors(backend.onError));

  // It runs before the body is read, so a stranger cannot make the service hold 16 MiB.
  const uploader: RequestHandler<{ code: string }> = async (request, response, next) => {
    const who = whoOf(response);
    demand(who, who.role !== null && who.role !== 'READER', UPLOADER);
    const station = await getStation(db, request.params.code, who);
    demand(who, mayUpload(who, station), UPLOADER);
    if (request.query.analysis !== undefined) demandManager(who, station.instituteId);
    response.locals.stationId = station.id;
    next();
  };
  router
    .route('/ingest/:code')
    .post(
      uploader,
      express.raw({ type: () => true, limit: MAX_BATCH_BYTES }),
      async (request, response) => {
        const body = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
        const { analysis } = request.query;
        const recutFor =
          analysis === undefined ? undefined : rowId(typeof analysis === 'string' ? analysis : '');
        const receipt = await acceptUpload(backend, request.params.code, body, recutFor);
        if (recutFor === undefined) monitor.stored.inc(receipt.stored);
        response.json(receipt);
      },
    )
    .get(uploader, async (request, response) => {
      const [from, to] = [instantIn(request, 'from'), instantIn(request, 'to')];
      const status = await spanStatus(db, response.locals.stationId as number, from, to);
      if (status.clustering && status.waiting === 0) lab.wakeCells();
      response.json(status);
    });
  router.post(
    '/ingest/:code/reports',
    uploader,
    express.raw({ type: () => true, limit: MAX_REPORTS_BYTES }),
    async (request, response) => {
      const body = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
      response.json(await acceptReports(db, response.locals.stationId as number, body));
    },
  );
  router.post('/ingest/:code/recording', uploader, receiveRecording(backend.desk, backend.onError));

  return router;
}
