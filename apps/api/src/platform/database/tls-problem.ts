const ASK_FOR_TLS = 'add ?ssl-mode=VERIFY_IDENTITY to the URL, and &ssl-ca=FILE for a private authority';

/** mysql2 gives all of these one code, so only their words tell them apart. */
function handshakeTrouble(reason: string): string {
  if (/does not match/.test(reason))
    return `its certificate is for another name (${reason.trim()}). Use a name that it holds, or ssl-mode=VERIFY_CA.`;
  if (/has expired|not yet valid/.test(reason))
    return `its certificate is out of date (${reason}). Renew it, or set this machine's clock.`;
  if (/self.signed|unable to (get|verify)|certificate signature|invalid CA/.test(reason))
    return `its certificate is not trusted (${reason}). Set ssl-ca in the URL to the PEM file of its authority.`;
  return `the TLS handshake failed (${reason.trim()}). Check that the server offers TLS 1.2 or later.`;
}

/** The cause and the remedy, for an operator, if MySQL and the URL disagree about TLS. */
export function tlsProblemIn(error: unknown): string | undefined {
  const { code = '', message = '' } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  switch (code) {
    case 'HANDSHAKE_SSL_ERROR':
      return handshakeTrouble(message);
    case 'HANDSHAKE_NO_SSL_SUPPORT':
      return 'the server offers no TLS, which the URL asks for. Turn TLS on there, or take ssl-mode and ssl-ca out of the URL.';
    case 'ER_SECURE_TRANSPORT_REQUIRED':
      return `the server requires TLS, so ${ASK_FOR_TLS}.`;
    default:
      return undefined;
  }
}

/** An account that requires TLS is refused in the same words as a wrong password. */
export const ACCESS_DENIED_HINT = `Check the user and the password. If the server or the account requires TLS, ${ASK_FOR_TLS}.`;
