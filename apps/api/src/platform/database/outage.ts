import { StartupError } from '@codex-fleet/backend/startup-error';
import { ACCESS_DENIED_HINT, tlsProblemIn } from './tls-problem';

const OUT_OF_REACH =
  /^(ECONN(REFUSED|RESET)|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN|PROTOCOL_CONNECTION_LOST|SQLITE_BUSY|ER_(SERVER_SHUTDOWN|CON_COUNT_ERROR|CONNECTION_KILLED|QUERY_INTERRUPTED|LOCK_WAIT_TIMEOUT))$/;
// SQLite reports a quota that is used up as an I/O error.
const FULL = /^(SQLITE_(FULL|IOERR\w*)|ER_DISK_FULL|ER_RECORD_FILE_FULL)$/;
const READ_ONLY =
  /^(SQLITE_READONLY\w*|ER_(OPTION_PREVENTS_STATEMENT|CANT_EXECUTE_IN_READ_ONLY_TRANSACTION|READ_ONLY_MODE|INNODB_READ_ONLY|SCHEMA_READ_ONLY|OPEN_AS_READONLY))$/;

export const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');

export const isReadOnly = (error: unknown): boolean => READ_ONLY.test(codeOf(error));

/** What to tell a caller if the error is the database's trouble, which passes, and no fault of the request or the code. */
export function outageIn(error: unknown): string | undefined {
  if (tlsProblemIn(error)) return 'No secure connection to the database can be made';
  if (!(error instanceof Error)) return undefined;
  if (FULL.test(codeOf(error))) return "The database's disk is full or failing";
  if (isReadOnly(error)) return 'The database is read-only';
  // mysql2 gives no code for a connection that broke between two statements.
  return OUT_OF_REACH.test(codeOf(error)) || error.message.includes('closed state')
    ? 'The database does not answer'
    : undefined;
}

function explain(error: Error): string {
  if (codeOf(error) === 'ER_ACCESS_DENIED_ERROR') return `${error.message}. ${ACCESS_DENIED_HINT}`;
  if (isReadOnly(error) && codeOf(error).startsWith('ER_'))
    return `it is read-only (${error.message}). Have DATABASE_URL name the primary, or try again after the failover.`;
  // A connection that fails on several addresses has a code and no message.
  return tlsProblemIn(error) ?? (error.message || codeOf(error));
}

/** For an operator. */
export const failedTo = (task: string, error: unknown): StartupError =>
  error instanceof StartupError ? error : new StartupError(`Could not ${task}: ${explain(error as Error)}`);

/** A row could not be written because its host was removed meanwhile. Every foreign key points at a host. */
export class HostGone extends Error {}
