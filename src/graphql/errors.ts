import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { TweekscopeError } from '../core/errors.js';
import { isTimeout } from '../store/sql-errors.js';

/** All that a client learns of a failure that is not its own doing. */
export const INTERNAL_ERROR = {
  code: 'INTERNAL_SERVER_ERROR',
  message: "The service failed; try again, and if it persists see the service's log.",
};

const TIMEOUT = {
  code: 'TIMEOUT',
  message: 'The query took too long; narrow its time or station, or leave out totalCount.',
};

function rootCause(error: unknown): unknown {
  const inner = error instanceof GraphQLError && error.originalError;
  return inner ? rootCause(inner) : error;
}

export type ErrorFormatter = (
  formatted: GraphQLFormattedError,
  error: unknown,
) => GraphQLFormattedError;

/** Gives every error a stable code and no more. `onError` hears of what clients are not told. */
export function errorFormatter(onError: (error: unknown) => void): ErrorFormatter {
  let lastReported: unknown;
  return (formatted, error) => {
    const cause = rootCause(error);
    const as = ({ code, message }: typeof TIMEOUT): GraphQLFormattedError => ({
      ...formatted,
      message,
      extensions: { code },
    });
    if (cause instanceof TweekscopeError) return as(cause);
    // Whatever is wrong with the request itself has been given a code already.
    if ((formatted.extensions?.code ?? INTERNAL_ERROR.code) !== INTERNAL_ERROR.code)
      return formatted;
    // One failed batch fails every field that waited for it.
    if (cause !== lastReported) onError(cause);
    lastReported = cause;
    return as(isTimeout(cause) ? TIMEOUT : INTERNAL_ERROR);
  };
}
