import { ApolloServer } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { buildSchema } from 'type-graphql';
import { TweekscopeError } from '../core/errors.js';
import type { Context } from './context.js';
import { EventResolver } from './events.js';
import { AnalysisResolver } from './provenance.js';
import { StationResolver } from './stations.js';

/** All that a client learns of a failure that is not its own doing. */
export const INTERNAL_ERROR = {
  code: 'INTERNAL_SERVER_ERROR',
  message: "The service failed; try again, and if it persists see the service's log.",
};

function rootCause(error: unknown): unknown {
  const inner = error instanceof GraphQLError && error.originalError;
  return inner ? rootCause(inner) : error;
}

/** A started Apollo server. `onError` hears of what clients are not told. */
export async function startApi(onError: (error: unknown) => void): Promise<ApolloServer<Context>> {
  let lastReported: unknown;
  function formatError(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
    const cause = rootCause(error);
    if (cause instanceof TweekscopeError) {
      return { ...formatted, extensions: { code: cause.code } };
    }
    // Apollo gives a code of its own to whatever is wrong with the request itself.
    if (formatted.extensions?.code !== INTERNAL_ERROR.code) return formatted;
    // One failed batch fails every field that waited for it.
    if (cause !== lastReported) onError(cause);
    lastReported = cause;
    const { code, message } = INTERNAL_ERROR;
    return { ...formatted, message, extensions: { code } };
  }

  const api = new ApolloServer<Context>({
    schema: await buildSchema({ resolvers: [StationResolver, EventResolver, AnalysisResolver] }),
    formatError,
    // Each of these would otherwise follow NODE_ENV.
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    plugins: [
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await api.start();
  return api;
}
