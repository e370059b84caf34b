import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { randomId } from './logins';
import { scratchDir, type Teardown } from './scratch';

/** The paths of two PEM files. */
export interface Identity {
  cert: string;
  key: string;
}

/** A throwaway certificate authority. */
export class Authority {
  readonly cert: string;
  private readonly key: string;
  private readonly folder: string;

  constructor(teardown: Teardown) {
    this.folder = scratchDir(teardown);
    ({ cert: this.cert, key: this.key } = this.make(randomId('authority-')));
  }

  /** @param altNames such as `DNS:fleet.test,IP:127.0.0.1`, for a server */
  issue(name: string, altNames?: string): Identity {
    const extensions = ['basicConstraints=CA:FALSE', ...(altNames ? [`subjectAltName=${altNames}`] : [])];
    return this.make(name, '-CA', this.cert, '-CAkey', this.key, ...extensions.flatMap((each) => ['-addext', each]));
  }

  private make(name: string, ...args: string[]): Identity {
    const cert = join(this.folder, randomId('pem-'));
    const key = `${cert}.key`;
    const fresh = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', key, '-out', cert];
    execFileSync('openssl', ['req', '-x509', '-subj', `/CN=${name}`, ...fresh, ...args], { stdio: 'pipe' });
    return { cert, key };
  }
}
