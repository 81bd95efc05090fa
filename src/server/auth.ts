import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request } from 'express';
import { TweekscopeError } from '../core/errors.js';

/** Digests are equally long, which a comparison in constant time needs. */
const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

export function requireToken(request: Request, adminToken: string): void {
  const given = /^Bearer +(\S+)$/i.exec(request.get('authorization') ?? '')?.[1];
  if (given !== undefined && timingSafeEqual(digestOf(given), digestOf(adminToken))) return;
  throw new TweekscopeError(
    'UNAUTHENTICATED',
    `${given === undefined ? 'This needs a token' : 'The token is wrong'}; send the admin token as "Authorization: Bearer TOKEN".`,
  );
}
