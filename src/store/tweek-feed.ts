import { EventEmitter, on } from 'node:events';
import pg from 'pg';
import { TweekscopeError } from '../core/errors.js';
import { CONNECT_TIMEOUT_MS } from './database.js';

export interface NewTweeks {
  readonly analysisId: number;
  readonly atmosphericIds: readonly bigint[];
}

const MAX_UNREAD = 10_000;

function parse(payload: string): NewTweeks {
  const [analysisId, ids] = payload.split(':');
  return { analysisId: Number(analysisId), atmosphericIds: ids.split(',').map(BigInt) };
}

/**
 * News of committed tweeks from PostgreSQL's NOTIFY, so it comes whichever process stored them. A
 * reader that would miss some is ended with an error, never left to think that there were none.
 */
export class TweekFeed {
  readonly #events = new EventEmitter().setMaxListeners(0);
  #client: Promise<pg.Client> | null = null;

  constructor(private readonly databaseUrl: string) {}

  async #connect(): Promise<pg.Client> {
    const client = new pg.Client({
      connectionString: this.databaseUrl,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      keepAlive: true,
    });
    client.on('notification', ({ payload }) => {
      if (payload && /^\d+:\d+(,\d+)*$/.test(payload)) this.#events.emit('tweeks', parse(payload));
    });
    // 'end' follows every error.
    client.on('error', () => {});
    client.on('end', () => {
      this.#client = null;
      this.#events.emit('lost');
    });
    await client.connect();
    await client.query('LISTEN tweeks');
    return client;
  }

  /** Resolves once listening; the result yields until `signal` fires. */
  async listen(signal: AbortSignal): Promise<AsyncIterable<NewTweeks>> {
    await (this.#client ??= this.#connect());
    const ending = new AbortController();
    const end = (why: string): void => {
      const message = `The subscription ended, as ${why}; subscribe again, and query the time between.`;
      ending.abort(new TweekscopeError('SUBSCRIPTION_LOST', message));
    };
    let unread = 0;
    const count = (): void => void (++unread > MAX_UNREAD && end('its reader fell too far behind'));
    const lost = (): void => end('the database went away');
    const events = this.#events.on('tweeks', count).on('lost', lost);
    ending.signal.addEventListener('abort', () => events.off('tweeks', count).off('lost', lost));
    if (signal.aborted) ending.abort();
    signal.addEventListener('abort', () => ending.abort());
    const news = on(events, 'tweeks', { signal: ending.signal }) as AsyncIterable<[NewTweeks]>;

    return (async function* () {
      try {
        for await (const [each] of news) {
          unread--;
          yield each;
        }
      } catch {
        if (!signal.aborted) throw ending.signal.reason;
      } finally {
        ending.abort();
      }
    })();
  }

  async close(): Promise<void> {
    await this.#client?.then(
      (client) => client.end(),
      () => {},
    );
  }
}
