import type { AuditAction } from '@codex-fleet/contracts';
import { optional, type Sentence, wordingFor } from './sentence';

const OBJECTIONS = {
  spent: 'its refresh token no longer works',
  'access only': 'it has no refresh token',
  'insecure host': 'the host is time-limited',
  'made up': "it pairs the fleet's access token with another refresh token",
  rejected: 'OpenAI rejects it',
};

const loginFetched: Sentence = ({ status, purpose }, host) =>
  wordingFor(
    status,
    {
      outdated: purpose === 'renewal' ? `${host} fetched a new access token` : `${host} fetched the login`,
      valid: `${host} checked in, and already had the current login`,
      upload_required: `${host} checked in with a newer login, which the server asked it to send`,
      missing: `${host} asked for the login, but the fleet had none`,
    },
    `${host} asked for the login`,
  );

const loginOffered: Sentence = ({ status, by, source, objection }, host) => {
  const offer =
    by === 'admin'
      ? wordingFor(
          source,
          { 'sign-in': 'An admin signed in to ChatGPT', restore: 'An admin restored an earlier login' },
          'An admin uploaded a login',
        )
      : `${host} sent a login`;
  if (objection)
    return `${offer}, but the server refused it${optional(', because ', wordingFor(objection, OBJECTIONS))}`;
  return (
    offer +
    wordingFor(status, {
      updated: ', which the fleet now uses',
      unchanged: ', which the fleet already had',
      outdated: ', but the fleet kept its own',
    })
  );
};

const runnerRan: Sentence = ({ status, task, reason }) =>
  status === 'ok'
    ? `The server ${task === 'refresh' ? 'refreshed' : 'checked'} the login, and it works`
    : `The server's ${task === 'refresh' ? 'refresh' : 'check'} of the login failed${optional(': ', reason)}`;

/** Who fetched, replaced, checked and refreshed the fleet's login. */
export const LOGIN_SENTENCES = {
  'auth.retrieve': loginFetched,
  'auth.store': loginOffered,
  'auth.validate': runnerRan,
  'auth.rejected': (_, host) => `${host} reported that OpenAI rejects the access token`,
  'auth.fallback': (_, host) =>
    `The server went back to the earlier login, because OpenAI refused the one from ${host}`,
  'auth.refresh_begin': ({ demand }) =>
    `The server began to refresh the login${wordingFor(demand, { schedule: ', as scheduled', rejection: ', because OpenAI rejected the access token', admin: ", during an admin's check", order: ", at an admin's request" })}`,
  'auth.runner_store': ({ status }) =>
    status === 'outdated'
      ? 'The server put the refreshed login in the history only, because the fleet had a newer one'
      : 'The server stored the refreshed login',
  'admin.auth.reveal': (_, host) => `An admin viewed the login that ${host} gets`,
  'admin.login.start': () => 'An admin began to sign in to ChatGPT',
  'admin.login.confirm': () => 'An admin confirmed that this server may refresh the login',
} satisfies Partial<Record<AuditAction, Sentence>>;
