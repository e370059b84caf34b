import type { LoginStatusResponse } from '@codex-fleet/contracts';
import { Button, ButtonGroup, Card } from '@codex-fleet/ui';
import { LogIn, Upload } from 'lucide-react';
import { useState } from 'react';
import { ErrorNotice } from '../../../shared/error-notice';
import { QueryView } from '../../../shared/query-view';
import { RelativeTime } from '../../../shared/relative-time';
import { useStartDeviceLogin } from '../api/device-login';
import { useLogin } from '../api/get-login';
import { DeviceLoginDialog } from './device-login-dialog';
import { LoginNotices } from './login-notices';
import { UploadLoginDialog } from './upload-login-dialog';

function titleOf({ state }: LoginStatusResponse): string {
  if (state === 'missing') return 'The fleet has no login yet';
  return state === 'dead' ? 'The fleet must sign in again' : 'The fleet is signed in';
}

function Description({ status: { login, next_refresh_at } }: { status: LoginStatusResponse }) {
  if (!login) return 'Start here: give it the login that every host will use.';
  if (login.kind === 'api_key') return 'It uses an API key, which needs no refresh.';
  return (
    <>
      {login.email ?? 'Its login'} was last refreshed <RelativeTime time={login.last_refresh} />.
      {next_refresh_at && (
        <>
          {' '}
          The next refresh is due <RelativeTime time={next_refresh_at} />.
        </>
      )}
    </>
  );
}

export function LoginCard() {
  const query = useLogin();
  const signIn = useStartDeviceLogin();
  const [uploading, setUploading] = useState(false);
  return (
    <QueryView query={query} what="the login">
      {(status) => {
        const mainVariant = status.state === 'missing' || status.state === 'dead' ? 'primary' : 'secondary';
        return (
          <Card
            title={titleOf(status)}
            description={<Description status={status} />}
            actions={
              <ButtonGroup>
                <Button variant={status.runner_enabled ? 'secondary' : mainVariant} onClick={() => setUploading(true)}>
                  <Upload /> Upload auth.json
                </Button>
                {status.runner_enabled && (
                  <Button variant={mainVariant} busy={signIn.isPending} onClick={() => signIn.mutate()}>
                    <LogIn /> Sign in to ChatGPT
                  </Button>
                )}
              </ButtonGroup>
            }
          >
            <LoginNotices status={status} />
            <ErrorNotice error={signIn.error} />
            {signIn.data && <DeviceLoginDialog started={signIn.data} onClose={signIn.reset} />}
            {uploading && <UploadLoginDialog onClose={() => setUploading(false)} />}
          </Card>
        );
      }}
    </QueryView>
  );
}
