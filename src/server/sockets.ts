import type { Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type ExecutionArgs,
  getOperationAST,
  GraphQLError,
  type GraphQLFormattedError,
  parse,
  specifiedRules,
  validate,
} from 'graphql';
import type { SubscribePayload } from 'graphql-ws';
import { useServer } from 'graphql-ws/use/ws';
import { type WebSocket, WebSocketServer } from 'ws';
import { messageOf, TweekscopeError } from '../core/errors.js';
import { Context, type Lab } from '../graphql/context.js';
import { errorFormatter } from '../graphql/errors.js';
import { checkCost, depthRule, MAX_QUERY_BYTES, MAX_QUERY_TOKENS } from '../graphql/limits.js';
import { schema } from '../graphql/schema.js';
import type { Database } from '../store/database.js';
import type { TweekFeed } from '../store/tweek-feed.js';
import type { Gate } from './gate.js';

const MAX_SOCKETS = 1000;
const MAX_OPERATIONS = 20;
const MAX_UNSENT_BYTES = 1 << 20;
const TRY_AGAIN_LATER = 1013;

interface Parts {
  readonly db: Database;
  readonly lab: Lab;
  readonly feed: TweekFeed;
  readonly gate: Gate;
  readonly onError: (error: unknown) => void;
}

/** A slow client holds up its own subscription, and not the service's memory. */
async function drained(socket: WebSocket): Promise<void> {
  while (socket.bufferedAmount > MAX_UNSENT_BYTES && socket.readyState === socket.OPEN)
    await sleep(100);
}

function coded(error: unknown, code?: string): GraphQLError {
  const originalError = error instanceof Error ? error : undefined;
  const locations =
    error instanceof GraphQLError ? { source: error.source, positions: error.positions } : {};
  return new GraphQLError(messageOf(error), { ...locations, originalError, extensions: { code } });
}

/** The same checks that Apollo makes over HTTP. */
function prepare({
  query,
  variables,
  operationName,
}: SubscribePayload): ExecutionArgs | GraphQLError[] {
  let document;
  try {
    document = parse(query, { maxTokens: MAX_QUERY_TOKENS });
  } catch (error) {
    return [coded(error, 'GRAPHQL_PARSE_FAILED')];
  }
  const faults = validate(schema, document, [...specifiedRules, depthRule]);
  if (faults.length > 0) return faults.map((fault) => coded(fault, 'GRAPHQL_VALIDATION_FAILED'));
  if (!getOperationAST(document, operationName)) {
    const message = "Name one of the query's operations in operationName.";
    return [coded(message, 'OPERATION_RESOLUTION_FAILURE')];
  }
  checkCost({
    schema,
    query: document,
    operationName: operationName ?? undefined,
    variables: variables ?? undefined,
  });
  return { schema, document, operationName, variableValues: variables };
}

/** Serves the graphql-transport-ws protocol at /graphql. Returns what stops it. */
export function serveSockets(
  server: Server,
  { db, lab, feed, gate, onError }: Parts,
): () => Promise<void> {
  const sockets = new WebSocketServer({
    noServer: true,
    path: '/graphql',
    maxPayload: MAX_QUERY_BYTES,
  });
  server.on('upgrade', (request, socket, head) => {
    sockets.handleUpgrade(request, socket, head, (client) => {
      if (sockets.clients.size > MAX_SOCKETS) client.close(TRY_AGAIN_LATER, 'Too many connections');
      else sockets.emit('connection', client, request);
      // ws closes on a client's bad frame. graphql-ws would also print it, as a fault of ours.
      client.removeAllListeners('error').on('error', () => {});
    });
  });
  const formatError = errorFormatter(onError);
  const format = (error: GraphQLError): GraphQLFormattedError => {
    // An error that graphql itself raised before any field ran is about the variables.
    const ofVariables = !error.path && !error.extensions.code && /^Variable "/.test(error.message);
    return formatError((ofVariables ? coded(error, 'BAD_USER_INPUT') : error).toJSON(), error);
  };

  const served = useServer(
    {
      async onSubscribe({ connectionParams, extra, subscriptions }, _id, payload) {
        try {
          const given = connectionParams?.authorization ?? connectionParams?.Authorization;
          const authorization =
            typeof given === 'string' ? given : extra.request.headers.authorization;
          const who = await gate.admit(extra.request, authorization);
          if (Object.keys(subscriptions).length > MAX_OPERATIONS) {
            throw new TweekscopeError(
              'TOO_LARGE',
              `A connection can run ${MAX_OPERATIONS} operations at once; end some first.`,
            );
          }
          const prepared = prepare(payload);
          const live = {
            feed,
            identify: () => gate.authenticate(authorization),
            drained: () => drained(extra.socket),
          };
          return Array.isArray(prepared)
            ? prepared
            : { ...prepared, contextValue: new Context(db, who, lab, live) };
        } catch (error) {
          return [coded(error)];
        }
      },
      onNext: (_context, _id, _payload, _args, { data, errors }) => ({
        data,
        errors: errors?.map(format),
      }),
      onError: (_context, _id, _payload, errors) => errors.map(format),
    },
    sockets,
  );
  return async () => {
    const cutOff = setTimeout(() => sockets.clients.forEach((client) => client.terminate()), 1000);
    await served.dispose();
    clearTimeout(cutOff);
  };
}
