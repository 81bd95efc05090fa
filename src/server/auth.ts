import { timingSafeEqual } from 'node:crypto';
import { TweekscopeError } from '../core/errors.js';
import { ANONYMOUS, FIRST_ADMIN, type Principal } from '../store/access.js';
import type { Database } from '../store/database.js';
import { digestOf, findPrincipal } from '../store/tokens.js';

/** Takes the value of an Authorization header. */
export type Authenticate = (authorization: string | undefined) => Promise<Principal>;

/** A bad token is refused even where none is needed, or its owner would take the public data for all. */
export function authenticator(db: Database, adminToken: string): Authenticate {
  const adminDigest = Buffer.from(digestOf(adminToken));
  return async (authorization) => {
    if (!authorization) return ANONYMOUS;
    const secret = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    if (secret && timingSafeEqual(Buffer.from(digestOf(secret)), adminDigest)) return FIRST_ADMIN;
    const who = secret && (await findPrincipal(db, secret));
    if (who) return who;
    throw new TweekscopeError(
      'UNAUTHENTICATED',
      'The token is wrong, expired or revoked; send a live one as "Authorization: Bearer TOKEN".',
    );
  };
}
