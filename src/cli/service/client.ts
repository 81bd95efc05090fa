import { codeOf, messageOf, TweekscopeError } from '../../core/errors.js';
import { type Channel, parseChannels } from '../../core/station.js';
import { formatInstant } from '../../core/time.js';
import { type Batch, BATCH_MEDIA_TYPE, encodeBatch } from '../../formats/record-batch.js';
import type { Receipt } from '../../jobs/accept-upload.js';
import type { SpanStatus } from '../../store/backlog.js';
import type { Connection } from './local.js';

/** The service cannot be used at all, so there is no point in going on to the next file. */
export class ServiceError extends TweekscopeError {
  override name = 'ServiceError';
}

interface Refusal {
  readonly errors?: readonly { message: string; extensions?: { code?: string } }[];
}

const STATION_QUERY = 'query ($code: String!) { station(code: $code) { channels delaysUs gains } }';

/** What `ingest` asks of a service about one station. */
export class StationClient {
  constructor(
    private readonly connection: Connection,
    private readonly code: string,
  ) {}

  /** It also proves the token, so that a refusal comes before any work. */
  async channels(): Promise<Channel[]> {
    await this.status(0, 0);
    type Station = { channels: string[]; delaysUs: number[]; gains: number[] };
    const query = JSON.stringify({ query: STATION_QUERY, variables: { code: this.code } });
    const { data } = await this.#ask<{ data: { station: Station } }>('/graphql', {
      type: 'application/json',
      body: query,
    });
    return parseChannels(data.station.channels, data.station);
  }

  upload(batch: Batch): Promise<Receipt> {
    return this.#ask(this.#path, { type: BATCH_MEDIA_TYPE, body: encodeBatch(batch) });
  }

  status(fromUs: number, toUs: number): Promise<SpanStatus> {
    return this.#ask(`${this.#path}?from=${formatInstant(fromUs)}&to=${formatInstant(toUs)}`);
  }

  get #path(): string {
    return `/ingest/${encodeURIComponent(this.code)}`;
  }

  async #ask<Answer>(
    path: string,
    content?: { type: string; body: string | Uint8Array },
  ): Promise<Answer> {
    const { url, token } = this.connection;
    const response = await fetch(url + path, {
      method: content ? 'POST' : 'GET',
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(content && { 'content-type': content.type }),
      },
      body: content?.body,
    }).catch((error: Error) => {
      throw new ServiceError(
        'NO_SERVICE',
        `No service answers at ${url} (${codeOf(error.cause) ?? messageOf(error.cause ?? error)}); start one with "tweekscope serve" or set TWEEKSCOPE_URL, then run this again.`,
        { cause: error },
      );
    });
    const answer = (await response.json().catch(() => null)) as (Answer & Refusal) | null;
    const refusal = answer?.errors?.at(0);
    if (response.ok && answer && !refusal) return answer;
    if (response.status === 401) {
      const problem = token ? 'refuses the token' : 'needs a token';
      const message = `The service at ${url} ${problem}; set TWEEKSCOPE_TOKEN to its admin token.`;
      throw new ServiceError('UNAUTHENTICATED', message);
    }
    if (!refusal) {
      const message = `${url} does not answer as tweekscope does (HTTP ${response.status}); check TWEEKSCOPE_URL.`;
      throw new ServiceError('NO_SERVICE', message);
    }
    const Kind = response.status >= 500 ? ServiceError : TweekscopeError;
    throw new Kind(refusal.extensions?.code ?? 'REFUSED', refusal.message);
  }
}
