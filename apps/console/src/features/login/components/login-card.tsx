import type { LoginState, LoginStatusResponse } from '@codex-fleet/contracts';
import { Badge, Card, Facts, Muted, type Tone } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { RelativeTime } from '../../../shared/times';

const STATES: Record<LoginState, [Tone, string]> = {
  missing: ['danger', 'Not signed in'],
  ok: ['good', 'Signed in'],
  refreshing: ['info', 'Refreshing'],
  trouble: ['warning', 'Has a problem'],
  interrupted: ['warning', 'May need a new sign-in'],
  unconfirmed: ['warning', 'Waiting for your confirmation'],
  dead: ['danger', 'Sign in again'],
};

export function LoginCard({ status, children }: { status: LoginStatusResponse; children?: ReactNode }) {
  const { state, login, expires_at, next_refresh_at } = status;
  const [tone, text] = STATES[state];
  return (
    <Card title="Login" actions={<Badge tone={tone}>{text}</Badge>}>
      {login?.kind === 'api_key' && <Muted>The fleet uses an API key, which needs no refresh.</Muted>}
      {login?.kind === 'personal_access_token' && (
        <>
          <Facts of={{ Account: login.email, Plan: login.plan, Stored: <RelativeTime time={login.created_at} /> }} />
          <Muted>
            The fleet uses a personal access token, which needs no refresh. Every host gets the token itself. The server
            cannot see when it expires, so replace it before then.
          </Muted>
        </>
      )}
      {login?.kind === 'chatgpt' && (
        <Facts
          of={{
            Account: login.email,
            Plan: login.plan,
            'Last refresh': <RelativeTime time={login.last_refresh} />,
            'Next refresh': next_refresh_at ? <RelativeTime time={next_refresh_at} /> : 'None planned',
            'Access token expires': expires_at && <RelativeTime time={expires_at} />,
          }}
        />
      )}
      {login && !login.proven && (
        <Muted>
          A host sent this login{login.kind === 'chatgpt' && ', and the server has not refreshed it yet'}. If OpenAI
          refuses it, the server goes back to the last login that it signed in, refreshed or got from an admin, as long
          as that one is still safe to use.
        </Muted>
      )}
      {children}
    </Card>
  );
}
