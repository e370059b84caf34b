import { AppServerError, type AuthJson } from '@codex-fleet/codex';
import { textOf } from '@codex-fleet/util/json';
import { loginIn, type PrivateCodex } from './private-codex';

export interface DeviceCode {
  verificationUrl: string;
  userCode: string;
}

interface DeviceLogin {
  seconds: number;
  stopping: AbortSignal;
  /** Shows the code to the person who is signing in. */
  show: (code: DeviceCode) => Promise<void>;
}

/** Resolves to the new login once that person has approved it. */
export function signInWithDeviceCode(codex: PrivateCodex, { show, ...task }: DeviceLogin): Promise<AuthJson> {
  return codex.inTemporaryHome((home) =>
    codex.talk(home, task, async ({ server }) => {
      const completed = server.notification('account/login/completed');
      const started = await server.request('account/login/start', { type: 'chatgptDeviceCode' });
      const [verificationUrl, userCode] = [textOf(started.verificationUrl), textOf(started.userCode)];
      if (!userCode || !verificationUrl || !/^https?:\/\//.test(verificationUrl))
        throw new AppServerError('Codex gave no code');
      await show({ verificationUrl, userCode });

      const { success, error } = await completed;
      const auth = success === true ? loginIn(home) : undefined;
      if (!auth) throw new AppServerError(textOf(error) ?? 'Codex wrote no login');
      return auth;
    }),
  );
}
