/** A failure the user can act on: its message names the cause and the remedy. */
export class TweekscopeError extends Error {
  override name = 'TweekscopeError';

  /** @param code Stable and upper case, for programs to test. */
  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The request itself is wrong: a flag, an option or an argument. The command exits with 2. */
export class UsageError extends TweekscopeError {
  override name = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}
