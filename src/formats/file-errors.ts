import { codeOf, messageOf, TweekscopeError } from '../core/errors.js';

const READ_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist; check the path',
  ENOTDIR: 'does not exist; check the path',
  EACCES: 'may not be read by this user; change its permissions',
  EISDIR: 'is a folder; name a file',
};

const WRITE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist; create it first',
  ENOTDIR: 'its folder does not exist; create it first',
  EACCES: 'this user may not write there; choose another place',
  EROFS: 'the disk is read-only; choose another place',
  EISDIR: 'it is a folder; name a file',
  ENOSPC: 'the disk is full; free some room',
};

export function unreadable(path: string, error: unknown): TweekscopeError {
  const problem = READ_PROBLEMS[codeOf(error) ?? ''] ?? `cannot be read (${messageOf(error)})`;
  return new TweekscopeError('UNREADABLE', `${path} ${problem}.`, { cause: error });
}

export function unwritable(path: string, error: unknown): TweekscopeError {
  const problem = WRITE_PROBLEMS[codeOf(error) ?? ''] ?? messageOf(error);
  return new TweekscopeError('UNWRITABLE', `Cannot write ${path}: ${problem}.`, { cause: error });
}
