import type { ErrorRequestHandler, Response } from 'express';
import { TweekscopeError } from '../../core/errors.js';
import { sayWhenToRetry } from '../http-errors.js';

const MESSAGES = {
  1200: 'OK',
  1201: 'OK - no data for time range',
  1400: 'Bad request - user input error',
  1401: 'Bad request - unknown API parameter name',
  1402: 'Bad request - syntax error in start time',
  1403: 'Bad request - syntax error in stop time',
  1404: 'Bad request - start equal to or after stop',
  1406: 'Bad request - unknown dataset id',
  1407: 'Bad request - unknown dataset parameter',
  1409: 'Bad request - unsupported output format',
  1410: 'Bad request - unsupported include value',
  1411: 'Bad request - out-of-order or duplicate parameters',
  1412: 'Bad request - unsupported resolve_references value',
  1413: 'Bad request - unsupported depth value',
  1500: 'Internal server error',
};
type Code = keyof typeof MESSAGES;

/** The specification asks that no message repeat what the request said. */
export class HapiError extends Error {
  constructor(
    readonly code: Code,
    advice: string,
    readonly httpStatus = code === 1406 || code === 1407 ? 404 : 400,
  ) {
    super(advice);
  }
}

/** Sets the HTTP status, and returns the start of a JSON answer that agrees with it. */
export function answer(response: Response, code: Code, httpStatus = 200, advice = ''): object {
  const message = `HAPI ${code} ${MESSAGES[code]}`;
  response.status(httpStatus).statusMessage = message;
  const text = code < 1400 ? MESSAGES[code] : `HAPI error ${code}: ${MESSAGES[code]}. ${advice}`;
  return { HAPI: '3.2', status: { code, message: text } };
}

function asHapiError(error: unknown): HapiError | undefined {
  if (error instanceof HapiError) return error;
  if (error instanceof URIError) return new HapiError(1400, 'Mend the path.');
  if (!(error instanceof TweekscopeError)) return undefined;
  const httpStatus = { UNAUTHENTICATED: 401, RATE_LIMITED: 429 }[error.code];
  return httpStatus ? new HapiError(1400, error.message, httpStatus) : undefined;
}

/** HAPI's clients read refusals in HAPI's shape, those of the gate included. */
export function hapiErrors(onError: (error: unknown) => void): ErrorRequestHandler {
  return (error: unknown, _request, response, next) => {
    if (response.headersSent) return next(error);
    const known = asHapiError(error);
    if (!known) onError(error);
    const { code, httpStatus, message } = known ?? new HapiError(1500, 'It is in the log.', 500);
    if (httpStatus === 401) response.set('WWW-Authenticate', 'Bearer');
    sayWhenToRetry(response, error);
    response.json(answer(response, code, httpStatus, message));
  };
}
