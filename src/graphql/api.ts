import { ApolloServer } from '@apollo/server';
import { unwrapResolverError } from '@apollo/server/errors';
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

/** A started Apollo server. `onError` hears of what clients are not told. */
export async function startApi(onError: (error: unknown) => void): Promise<ApolloServer<Context>> {
  function formatError(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
    const cause = unwrapResolverError(error);
    if (cause instanceof TweekscopeError) {
      return { ...formatted, extensions: { code: cause.code } };
    }
    if (cause instanceof GraphQLError) return formatted;
    onError(cause);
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
