/** Something the operator must put right. The message says what and how, and is shown without a stack. */
export class StartupError extends Error {}

export function cannotListen({ HOST, PORT }: { HOST: string; PORT: number }, error: unknown): StartupError {
  const { code, message } = error as NodeJS.ErrnoException;
  const reason = code === 'EADDRINUSE' ? 'something else is listening there' : message;
  return new StartupError(`Cannot listen on HOST ${HOST}, PORT ${PORT}: ${reason}.`);
}
