import { messageOf, TweekscopeError } from '../../core/errors.js';
import type { Connection } from './local.js';

export async function askGraphql<Data>(
  { url, token }: Connection,
  query: string,
  variables: object,
): Promise<Data> {
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
    },
    body: JSON.stringify({ query, variables }),
  }).catch((e: unknown) => {
    throw new TweekscopeError('NO_SERVICE', messageOf(e));
  });
  const { data, errors } = (await response.json()) as {
    data: Data;
    errors?: { message: string }[];
  };
  if (errors) throw new TweekscopeError('REFUSED', errors[0].message);
  return data;
}
