import { TweekscopeError } from '../core/errors.js';
import type { Role, Station } from './generated/client.js';

/** Whoever sent a request. */
export interface Principal {
  /** Null without a token. */
  readonly role: Role | null;
  /** Null also for the first admin token, which is a setting and not a row. */
  readonly tokenId: number | null;
  readonly instituteId: number | null;
  readonly stationId: number | null;
  readonly expiresUs: bigint | null;
}

export const ANONYMOUS: Principal = {
  role: null,
  tokenId: null,
  instituteId: null,
  stationId: null,
  expiresUs: null,
};
export const FIRST_ADMIN: Principal = { ...ANONYMOUS, role: 'ADMIN' };

type Guarded = Pick<Station, 'id' | 'restricted' | 'instituteId'>;

function belongs(who: Principal, instituteId: number | null): boolean {
  return instituteId !== null && who.instituteId === instituteId;
}

/** Its events, waveforms and coverage. */
export function mayReadData(who: Principal, station: Guarded): boolean {
  return !station.restricted || who.role === 'ADMIN' || belongs(who, station.instituteId);
}

/** That it exists, and its settings, which its own token needs in order to upload. */
export function maySee(who: Principal, station: Guarded): boolean {
  return mayReadData(who, station) || who.stationId === station.id;
}

/** The stations and tokens of an institute; those of none are an admin's alone. */
export function mayManage(who: Principal, instituteId: number | null): boolean {
  return who.role === 'ADMIN' || (who.role === 'MEMBER' && belongs(who, instituteId));
}

export function mayUpload(who: Principal, station: Guarded): boolean {
  return mayManage(who, station.instituteId) || who.stationId === station.id;
}

/** Throws unless `allowed`. `needed` reads like "an admin's token". */
export function demand(who: Principal, allowed: boolean, needed: string): void {
  if (allowed) return;
  throw who.role === null
    ? new TweekscopeError(
        'UNAUTHENTICATED',
        `This needs ${needed}; send it as "Authorization: Bearer TOKEN".`,
      )
    : new TweekscopeError('FORBIDDEN', `This token may not do that; it takes ${needed}.`);
}

export function demandAdmin(who: Principal): void {
  demand(who, who.role === 'ADMIN', "an admin's token");
}

const MANAGER = 'the token of an admin, or of a member of the institute';

/** Before anything is looked up, so that a refusal says nothing of what exists. */
export function demandSomeManager(who: Principal): void {
  demand(who, who.role === 'ADMIN' || who.role === 'MEMBER', MANAGER);
}

export function demandManager(who: Principal, instituteId: number | null): void {
  demand(who, mayManage(who, instituteId), MANAGER);
}
