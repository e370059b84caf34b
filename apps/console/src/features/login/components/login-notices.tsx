import type { LoginStatusResponse } from '@codex-fleet/contracts';
import { Notice } from '@codex-fleet/ui';

const NAMES_SHOWN = 10;

function namesOf(hosts: { fqdn: string }[]): string {
  const more = hosts.length - NAMES_SHOWN;
  return (
    hosts
      .slice(0, NAMES_SHOWN)
      .map(({ fqdn }) => fqdn)
      .join(', ') + (more > 0 ? ` and ${more} more` : '')
  );
}

export function LoginNotices({ status }: { status: LoginStatusResponse }) {
  const { state, message, login, runner_enabled, shared_hosts } = status;
  if (!login) return null;
  const isRefreshable = login.kind === 'chatgpt';
  return (
    <>
      {message && <Notice tone={state === 'dead' ? 'danger' : 'warning'}>{message}</Notice>}
      {isRefreshable && !runner_enabled && (
        <Notice tone="warning">
          The runner is off, so the server does not refresh the login. Shared hosts do, and can collide. Brokered hosts
          stop when the token expires.
        </Notice>
      )}
      {isRefreshable && shared_hosts.length > 0 && (
        <Notice tone="warning">
          These hosts hold the refresh token, and could end the login for all: {namesOf(shared_hosts)}.
          {runner_enabled && ' A host is brokered once it runs a current cdx, unless an admin has chosen otherwise.'}
        </Notice>
      )}
    </>
  );
}
