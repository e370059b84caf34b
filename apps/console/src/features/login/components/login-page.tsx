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
      description="All hosts use this one login. The server checks and refreshes it with its own copy of Codex, called the runner."
      actions={<LinkButton to="/log?action=auth.validate">See past checks</LinkButton>}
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
