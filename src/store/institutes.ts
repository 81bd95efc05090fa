import { codeOf, TweekscopeError } from '../core/errors.js';
import { demandAdmin, demandManager, demandSomeManager, type Principal } from './access.js';
import type { Database } from './database.js';
import type { Institute } from './generated/client.js';
import { checkCode, checkName, CODE } from './names.js';

export async function getInstitute(db: Database, code: string): Promise<Institute> {
  const institute = CODE.test(code) && (await db.institute.findUnique({ where: { code } }));
  if (institute) return institute;
  throw new TweekscopeError(
    'UNKNOWN_INSTITUTE',
    `There is no institute "${code}"; check the code with the institutes query.`,
  );
}

/** The institute that `who` may act for: the one named, or else their own. */
export async function managedInstituteId(
  db: Database,
  who: Principal,
  code?: string | null,
): Promise<number | null> {
  demandSomeManager(who);
  const id = code == null ? who.instituteId : (await getInstitute(db, code)).id;
  demandManager(who, id);
  return id;
}

export async function createInstitute(
  db: Database,
  who: Principal,
  code: string,
  name: string,
): Promise<Institute> {
  demandAdmin(who);
  const data = { code: checkCode(code, 'BAD_INSTITUTE'), name: checkName(name, 'BAD_INSTITUTE') };
  return db.institute.create({ data }).catch((error: unknown) => {
    if (codeOf(error) !== 'P2002') throw error;
    throw new TweekscopeError(
      'INSTITUTE_EXISTS',
      `There is already an institute "${code}"; choose another code.`,
    );
  });
}

export async function renameInstitute(
  db: Database,
  who: Principal,
  code: string,
  name: string,
): Promise<Institute> {
  const id = (await managedInstituteId(db, who, code))!;
  return db.institute.update({ where: { id }, data: { name: checkName(name, 'BAD_INSTITUTE') } });
}
