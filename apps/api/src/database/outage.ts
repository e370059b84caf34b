const OUT_OF_REACH =
  /^(ECONN(REFUSED|RESET)|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN|PROTOCOL_CONNECTION_LOST|ER_(SERVER_SHUTDOWN|CON_COUNT_ERROR|CONNECTION_KILLED))$/;
const FULL = /^(SQLITE_FULL|ER_DISK_FULL|ER_RECORD_FILE_FULL)$/;

/** What to tell a caller if the error is the database's trouble, which passes, and no fault of the request or the code. */
export function outageIn(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const code = 'code' in error ? String(error.code) : '';
  if (FULL.test(code)) return "The database's disk is full";
  // mysql2 gives no code for a connection that broke between two statements.
  return OUT_OF_REACH.test(code) || error.message.includes('closed state') ? 'The database does not answer' : undefined;
}
