import { type DestinationStream, type Logger as Pino, pino } from 'pino';
import type { Config } from '../config/config';

export type Logger = Pino;
export const LOGGER = Symbol('Logger');

const SECRET_FIELDS = [
  'auth',
  'tokens',
  'token',
  'secret',
  'api_key',
  'apiKey',
  'password',
  'authorization',
  'cookie',
  'headers',
];

/** Only these fields: a failed query carries its SQL and parameters on others. */
function describeThrown(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    code: 'code' in error ? error.code : undefined,
    message: error.message,
    stack: error.stack,
  };
}

export function createLogger(config: Config, destination?: DestinationStream): Logger {
  return pino(
    {
      level: config.env.LOG_LEVEL,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeThrown },
      redact: SECRET_FIELDS.flatMap((field) => [field, `*.${field}`]),
    },
    destination,
  );
}
