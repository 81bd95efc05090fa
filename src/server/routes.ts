import type { ApolloServer } from '@apollo/server';
import { expressMiddleware } from '@as-integrations/express5';
import express, { type Request, Router } from 'express';
import { parseInstant } from '../core/time.js';
import { MAX_BATCH_BYTES } from '../formats/record-batch.js';
import { Context } from '../graphql/context.js';
import { acceptUpload } from '../jobs/accept-upload.js';
import type { AnalysisQueue } from '../jobs/analysis-queue.js';
import { spanStatus } from '../store/backlog.js';
import type { Database } from '../store/database.js';
import { getStation } from '../store/stations.js';
import { requireToken } from './auth.js';

const MAX_QUERY_BYTES = 100_000;

export interface Backend {
  readonly db: Database;
  readonly queue: AnalysisQueue;
  readonly api: ApolloServer<Context>;
  readonly adminToken: string;
}

function instantIn({ query }: Request, name: string): number {
  const text = query[name];
  return parseInstant(typeof text === 'string' ? text : '');
}

/** The routes that need the database. */
export function routes(backend: Backend): Router {
  const { db, api, adminToken } = backend;
  const router = Router();

  router.use(
    '/graphql',
    express.json({ limit: MAX_QUERY_BYTES }),
    (request, _response, next) => {
      // Without a body the adapter answers 500 and blames our setup; Apollo has the right words.
      request.body ??= {};
      next();
    },
    expressMiddleware(api, {
      context: ({ req }) => Promise.resolve(new Context(db, () => requireToken(req, adminToken))),
    }),
  );

  router.use('/ingest', (request, _response, next) => {
    requireToken(request, adminToken);
    next();
  });
  router
    .route('/ingest/:code')
    .post(express.raw({ type: () => true, limit: MAX_BATCH_BYTES }), async (request, response) => {
      const body = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
      response.json(await acceptUpload(backend, request.params.code, body));
    })
    .get(async (request, response) => {
      const { id } = await getStation(db, request.params.code);
      response.json(await spanStatus(db, id, instantIn(request, 'from'), instantIn(request, 'to')));
    });

  return router;
}
