import { Notice, Page, QueryView, Split } from '@codex-fleet/ui';
import { LinkButton } from '../../../shared/links';
import { useLogin } from '../../../shared/queries';
import { ConfirmLogin } from './confirm-login';
import { LoginCard } from './login-card';
import { LoginHistory } from './login-history';
import { RunnerCard } from './runner-card';
import { LoginActions, SignInProvider } from './sign-in';

export function LoginPage() {
  const query = useLogin();
  return (
    <Page
      title="Login and runner"
      description="Only the server holds the refresh token. Its own Codex, the runner, checks and refreshes the login."
      actions={<LinkButton to="/log?action=auth.validate">The runner's log</LinkButton>}
    >
      <SignInProvider>
        <QueryView query={query} what="the login">
          {(status) => (
            <>
              {status.message && (
                <Notice
                  tone={status.state === 'dead' ? 'danger' : 'warning'}
                  action={status.state === 'unconfirmed' && <ConfirmLogin />}
                >
                  {status.message}
                </Notice>
              )}
              <Split>
                <LoginCard status={status}>
                  <LoginActions status={status} />
                </LoginCard>
                <RunnerCard login={status.login} />
              </Split>
              <LoginHistory />
            </>
          )}
        </QueryView>
      </SignInProvider>
    </Page>
  );
}
