import type { IncomingMessage } from 'node:http';
import { ipKeyGenerator, MemoryStore, type Options } from 'express-rate-limit';
import { TweekscopeError } from '../core/errors.js';
import { ANONYMOUS, type Principal } from '../store/access.js';
import type { Authenticate } from './auth.js';

const WINDOW_MS = 60_000;

export class RateError extends TweekscopeError {
  constructor(
    perMinute: number,
    readonly retryAfterS: number,
  ) {
    super(
      'RATE_LIMITED',
      `That is over ${perMinute} requests a minute; wait ${retryAfterS} s and try again.`,
    );
  }
}

/** Says who sent a request, over HTTP or a WebSocket alike, and counts it against their rate. */
export class Gate {
  readonly #counts = new MemoryStore();

  constructor(
    readonly authenticate: Authenticate,
    private readonly perMinute: number,
  ) {
    this.#counts.init({ windowMs: WINDOW_MS } as Options);
  }

  async admit(
    request: IncomingMessage,
    authorization = request.headers.authorization,
  ): Promise<Principal> {
    const who = await this.authenticate(authorization).catch(async (error: unknown) => {
      await this.#count(request, ANONYMOUS);
      throw error;
    });
    if (who.role !== 'ADMIN') await this.#count(request, who);
    return who;
  }

  async #count({ socket }: IncomingMessage, { tokenId }: Principal): Promise<void> {
    const key = tokenId === null ? ipKeyGenerator(socket.remoteAddress ?? '') : `token ${tokenId}`;
    const { totalHits, resetTime } = await this.#counts.increment(key);
    if (totalHits <= this.perMinute) return;
    throw new RateError(
      this.perMinute,
      Math.max(1, Math.ceil(((resetTime?.getTime() ?? 0) - Date.now()) / 1000)),
    );
  }

  close(): void {
    this.#counts.shutdown();
  }
}
