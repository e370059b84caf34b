import { StartupError } from '@codex-fleet/service/startup-error';

const OUT_OF_REACH =
  /^(ECONN(REFUSED|RESET)|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN|PROTOCOL_CONNECTION_LOST|SQLITE_BUSY|ER_(SERVER_SHUTDOWN|CON_COUNT_ERROR|CONNECTION_KILLED|QUERY_INTERRUPTED|LOCK_WAIT_TIMEOUT))$/;
// SQLite reports a quota that is used up as an I/O error.
const FULL = /^(SQLITE_(FULL|IOERR\w*)|ER_DISK_FULL|ER_RECORD_FILE_FULL)$/;

export const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');

/** What to tell a caller if the error is the database's trouble, which passes, and no fault of the request or the code. */
export function outageIn(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if (FULL.test(codeOf(error))) return "The database's disk is full or failing";
  // mysql2 gives no code for a connection that broke between two statements.
  return OUT_OF_REACH.test(codeOf(error)) || error.message.includes('closed state')
    ? 'The database does not answer'
    : undefined;
}

/** For an operator. A connection that fails on several addresses has a code and no message. */
export const failedTo = (task: string, error: unknown): StartupError =>
  error instanceof StartupError
    ? error
    : new StartupError(`Could not ${task}: ${(error as Error).message || codeOf(error)}`);
