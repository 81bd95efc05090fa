import { type Logger, pino } from 'pino';

export type { Logger };

export const LOG_LEVELS = ['silent', 'error', 'warn', 'info'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** JSON lines on stderr. Secrets are never logged on purpose; this takes out any that an error quotes. */
export function openLog(level: LogLevel): Logger {
  const scrubbed = (line: string): string =>
    line
      .replace(/twk_[\da-f]{64}/g, '[token]')
      .replace(/(:\/\/[^\s:@/"]*:)[^\s"]*@/g, '$1[password]@');
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    { write: (line) => void process.stderr.write(scrubbed(line)) },
  );
}
