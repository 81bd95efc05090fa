import compression from 'compression';
import type { RequestHandler } from 'express';

/**
 * What the specification and its verifier ask of every answer. A page of another site gets only what
 * needs no token: there are no cookies, and the preflight for an Authorization header is refused.
 */
export const hapiHeaders: RequestHandler[] = [
  (_request, response, next) => {
    response.set('Access-Control-Allow-Origin', '*');
    next();
  },
  // Binary records shrink too, though their media type does not say so.
  compression({ level: 1, filter: () => true }),
];
