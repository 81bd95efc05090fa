import type { ErrorRequestHandler, Response } from 'express';
import { messageOf, TweekscopeError } from '../core/errors.js';
import { INTERNAL_ERROR } from '../graphql/errors.js';
import { RateError } from './gate.js';

const STATUS: Readonly<Record<string, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  UNKNOWN_STATION: 404,
  UNKNOWN_ATMOSPHERIC: 404,
  UNKNOWN_EXPORT: 404,
  RECORDING_TOO_LARGE: 413,
  RATE_LIMITED: 429,
  TIMEOUT: 503,
  DISK_FULL: 507,
};

/** Every route refuses in GraphQL's shape, so that a client needs one way to read errors. */
export function refuse(response: Response, status: number, code: string, message: string): void {
  if (status === 401) response.set('WWW-Authenticate', 'Bearer');
  response.status(status).json({ errors: [{ message, extensions: { code } }] });
}

/** For a refusal that lasts until other work ends, which nobody can foresee. */
const BUSY_RETRY_S = 30;

export function sayWhenToRetry(response: Response, error: unknown): void {
  if (!(error instanceof TweekscopeError && error.code === 'RATE_LIMITED')) return;
  response.set(
    'Retry-After',
    String(error instanceof RateError ? error.retryAfterS : BUSY_RETRY_S),
  );
}

export function errorHandler(onError: (error: unknown) => void): ErrorRequestHandler {
  return (error: unknown, _request, response, next) => {
    if (response.headersSent) return next(error);
    sayWhenToRetry(response, error);
    if (error instanceof TweekscopeError) {
      if (STATUS[error.code] >= 500) onError(error);
      return refuse(response, STATUS[error.code] ?? 400, error.code, error.message);
    }
    // Express and its body parsers mark the client's mistakes with a status.
    const { status = 500, limit } = error as { status?: number; limit?: number };
    if (status === 413) {
      const message = `The request is over ${limit} bytes; send less at a time.`;
      return refuse(response, status, 'TOO_LARGE', message);
    }
    if (status < 500) {
      const message = `The request cannot be read (${messageOf(error)}); mend it and send it again.`;
      return refuse(response, status, 'BAD_REQUEST', message);
    }
    onError(error);
    refuse(response, 500, INTERNAL_ERROR.code, INTERNAL_ERROR.message);
  };
}
