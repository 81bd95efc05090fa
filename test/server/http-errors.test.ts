import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { expect, test } from 'vitest';
import { TweekscopeError } from '../../src/core/errors.js';
import { RateError } from '../../src/server/gate.js';
import { hapiErrors } from '../../src/server/hapi/status.js';
import { errorHandler } from '../../src/server/http-errors.js';

test.for([errorHandler, hapiErrors])(
  'every 429 says when to try again: %o',
  async (handler, context) => {
    const errors = [
      new RateError(60, 7),
      new TweekscopeError('RATE_LIMITED', 'Busy.'),
      new TweekscopeError('UNAUTHENTICATED', 'Who?'),
    ];
    const server = express()
      .get('/:index', (request, _, next) => next(errors[Number(request.params.index)]))
      .use(handler(() => {}))
      .listen(0, '127.0.0.1');
    context.onTestFinished(() => void server.close());
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    const answers = await Promise.all(errors.map((_, i) => fetch(`http://127.0.0.1:${port}/${i}`)));
    expect(answers.map(({ status, headers }) => [status, headers.get('retry-after')])).toEqual([
      [429, '7'],
      [429, '30'],
      [401, null],
    ]);
  },
);
