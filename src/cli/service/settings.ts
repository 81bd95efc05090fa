import { TweekscopeError } from '../../core/errors.js';
import { LOG_LEVELS, type LogLevel } from '../../server/log.js';
import { setting } from './local.js';

export function databaseSetting(): string | undefined {
  const url = setting('DATABASE_URL');
  if (url === undefined || /^postgres(ql)?:\/\//.test(url)) return url;
  throw new TweekscopeError(
    'BAD_SETTING',
    'DATABASE_URL does not name a PostgreSQL database; write it like postgresql://user:password@host/name, or unset it.',
  );
}

function numberSetting(name: string, fallback: number, min: number, max: number): number {
  const value = Number(setting(name) ?? fallback);
  if (value >= min && value <= max) return value;
  throw new TweekscopeError(
    'BAD_SETTING',
    `${name} cannot be "${setting(name)}"; give a number from ${min} to ${max}, or unset it.`,
  );
}

export function limitSettings(): { statementTimeoutMs: number; requestsPerMinute: number } {
  return {
    statementTimeoutMs: Math.round(
      1000 * numberSetting('TWEEKSCOPE_STATEMENT_LIMIT_S', 20, 0.1, 3600),
    ),
    requestsPerMinute: numberSetting('TWEEKSCOPE_REQUESTS_PER_MINUTE', 12_000, 1, 1e9),
  };
}

export function contactSetting(): string {
  return setting('TWEEKSCOPE_CONTACT') ?? 'The operator of this tweekscope service';
}

/** A person at a terminal wants to see only what goes wrong. */
export function logLevelSetting(): LogLevel {
  const given =
    setting('TWEEKSCOPE_LOG_LEVEL')?.toLowerCase() ?? (process.stderr.isTTY ? 'warn' : 'info');
  const level = LOG_LEVELS.find((each) => each === given);
  if (level) return level;
  throw new TweekscopeError(
    'BAD_SETTING',
    `TWEEKSCOPE_LOG_LEVEL cannot be "${given}"; choose from ${LOG_LEVELS.join(', ')}.`,
  );
}

export function jobSettings(): { redisUrl?: string; jobLockMs: number; timeLimitS: number } {
  const redisUrl = setting('REDIS_URL');
  if (redisUrl !== undefined && !(/^rediss?:\/\//.test(redisUrl) && URL.canParse(redisUrl))) {
    throw new TweekscopeError(
      'BAD_SETTING',
      'REDIS_URL does not name a Redis server; write it like redis://:password@host:6379, or unset it.',
    );
  }
  return {
    redisUrl,
    jobLockMs: 2 * Math.round(500 * numberSetting('TWEEKSCOPE_JOB_LOCK_S', 20, 1, 3600)),
    timeLimitS: numberSetting('TWEEKSCOPE_PLUGIN_LIMIT_S', 120, 0.1, 86_400),
  };
}
