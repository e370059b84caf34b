import { type DestinationStream, type LevelWithSilent, type Logger as Pino, pino } from 'pino';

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

export function createLogger(level: LevelWithSilent, destination?: DestinationStream): Logger {
  return pino(
    {
      level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (name) => ({ level: name }) },
      serializers: { err: describeThrown },
      redact: SECRET_FIELDS.flatMap((field) => [field, `*.${field}`]),
    },
    destination,
  );
}
