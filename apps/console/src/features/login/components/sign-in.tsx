import type { LoginStatusResponse } from '@codex-fleet/contracts';
import { Button, ButtonGroup, ErrorNotice } from '@codex-fleet/ui';
import { LogIn, Upload } from 'lucide-react';
import { createContext, type ReactNode, use, useState } from 'react';
import { useStartDeviceLogin } from '../api';
import { DeviceLoginDialog } from './device-login-dialog';
import { UploadLoginDialog } from './upload-login-dialog';

const SignIn = createContext<{ isStarting: boolean; start: () => void; upload: () => void } | undefined>(undefined);

/** Holds the dialogs, because the buttons that open them may be gone as soon as the fleet has a login. */
export function SignInProvider({ children }: { children: ReactNode }) {
  const device = useStartDeviceLogin();
  const [isUploading, setUploading] = useState(false);
  return (
    <SignIn value={{ isStarting: device.isPending, start: () => device.mutate({}), upload: () => setUploading(true) }}>
      <ErrorNotice error={device.error} />
      {children}
      {device.data && <DeviceLoginDialog started={device.data} onClose={device.reset} />}
      {isUploading && <UploadLoginDialog onClose={() => setUploading(false)} />}
    </SignIn>
  );
}

export function LoginActions({ status: { state, runner_enabled } }: { status: LoginStatusResponse }) {
  const signIn = use(SignIn);
  const mainVariant = state === 'missing' || state === 'dead' ? 'primary' : 'secondary';
  return (
    <ButtonGroup>
      <Button variant={runner_enabled ? 'secondary' : mainVariant} onClick={signIn?.upload}>
        <Upload /> Upload auth.json
      </Button>
      {runner_enabled && (
        <Button variant={mainVariant} busy={signIn?.isStarting} onClick={signIn?.start}>
          <LogIn /> Sign in to ChatGPT
        </Button>
      )}
    </ButtonGroup>
  );
}
