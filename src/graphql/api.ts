import { ApolloServer, type ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { GraphQLError, OperationTypeNode } from 'graphql';
import type { Context } from './context.js';
import { documentStore } from './documents.js';
import { errorFormatter } from './errors.js';
import { checkCost, depthRule, MAX_QUERY_TOKENS } from './limits.js';
import { schema } from './schema.js';

const guard: ApolloServerPlugin<Context> = {
  requestDidStart: () =>
    Promise.resolve({
      didResolveOperation({ document, operation, operationName, request }) {
        if (operation?.operation === OperationTypeNode.SUBSCRIPTION) {
          const message = 'A subscription needs a WebSocket; connect to /graphql with graphql-ws.';
          throw new GraphQLError(message, {
            extensions: { code: 'BAD_REQUEST', http: { status: 400 } },
          });
        }
        checkCost({
          schema,
          query: document,
          operationName: operationName ?? undefined,
          variables: request.variables,
        });
        return Promise.resolve();
      },
      willSendResponse({ request, response }) {
        // GraphQL over HTTP: in plain JSON a well-formed request gets 200, whatever is wrong inside it.
        const modern = request.http?.headers
          .get('accept')
          ?.includes('application/graphql-response+json');
        if (!modern && response.http.status === 400 && request.query) response.http.status = 200;
        return Promise.resolve();
      },
    }),
};

/** A started Apollo server. `onError` hears of what clients are not told. */
export async function startApi(onError: (error: unknown) => void): Promise<ApolloServer<Context>> {
  const api = new ApolloServer<Context>({
    schema,
    formatError: errorFormatter(onError),
    validationRules: [depthRule],
    parseOptions: { maxTokens: MAX_QUERY_TOKENS },
    documentStore: documentStore(),
    // Tokens travel in a header and never in a cookie, so another site has no rights to borrow.
    csrfPrevention: false,
    persistedQueries: false,
    // Each of these would otherwise follow NODE_ENV.
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    plugins: [
      guard,
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await api.start();
  return api;
}
