import { codeOf, messageOf } from '../core/errors.js';

interface PrismaError {
  readonly meta?: { driverAdapterError?: { cause?: { originalCode?: string } } };
}

/** PostgreSQL's own code, which Prisma wraps. Its messages may be in any language. */
function sqlStateOf(error: unknown): string | undefined {
  const wrapped = (error as PrismaError | null)?.meta?.driverAdapterError?.cause?.originalCode;
  return wrapped ?? codeOf(error);
}

export const isDeadlock = (error: unknown): boolean => sqlStateOf(error) === '40P01';

/** A statement ran too long, or others held every connection for too long; that has no code. */
export const isTimeout = (error: unknown): boolean =>
  sqlStateOf(error) === '57014' ||
  messageOf(error).includes('timeout exceeded when trying to connect');
