import { StartupError } from '@codex-fleet/backend/startup-error';
import type {
  CreateJoinKeyResponse,
  JoinKeysResponse,
  ListedJoinKey,
  RevokeJoinKeyResponse,
} from '@codex-fleet/contracts';
import { callAdmin } from './admin-api';
import { canAsk, confirm, type JsonFlag, printJson, printTable, shortTime, warnAbout } from './output';

export interface AddJoinKeyFlags extends JsonFlag {
  ephemeral?: true;
  maxUses?: string;
  expiresInHours?: string;
  address?: string;
}

const allKeys = () => callAdmin<JoinKeysResponse>('GET /admin/join-keys');

export async function addJoinKey(name: string, flags: AddJoinKeyFlags): Promise<void> {
  const { json, ephemeral, address, maxUses: max_uses, expiresInHours: expires_in_hours } = flags;
  const request = { name, ephemeral, address, max_uses, expires_in_hours };
  const created = await callAdmin<CreateJoinKeyResponse>('POST /admin/join-keys', request);
  warnAbout(created.command, created.warning);
  if (json) printJson(created);
  else {
    const until = shortTime(created.join_key.expires_at);
    console.error(`Run this on each machine, until ${until} UTC. It holds the key, which is not shown again.`);
    console.log(created.command);
  }
}

export async function listJoinKeys({ json }: JsonFlag): Promise<void> {
  const listed = await allKeys();
  if (json) printJson(listed);
  else if (listed.join_keys.length === 0)
    console.error('There are no join keys. To make one, run: codex-fleet join-keys add NAME');
  else
    printTable(
      ['ID', 'NAME', 'STATE', 'USES', 'HOSTS', 'EXPIRES (UTC)'],
      listed.join_keys.map(({ id, name, state, uses, max_uses, hosts, ephemeral, expires_at }) => [
        String(id),
        name,
        state.replace('_', ' '),
        max_uses === null ? String(uses) : `${uses} of ${max_uses}`,
        ephemeral ? `${hosts} ephemeral` : String(hosts),
        shortTime(expires_at),
      ]),
    );
}

/** Of keys with one name, as while one replaces another, a revoked one counts only if there is no other. */
async function keyNamed(idOrName: string): Promise<ListedJoinKey> {
  const { join_keys } = await allKeys();
  const named = join_keys.filter(({ id, name }) => String(id) === idOrName || name === idOrName);
  const live = named.filter(({ state }) => state !== 'revoked');
  const [key, another] = live.length > 0 ? live : named;
  if (key && !another) return key;
  const problem = key ? `Several join keys answer to ${idOrName}, so give its id` : `There is no join key ${idOrName}`;
  throw new StartupError(`${problem}. To see them, run: codex-fleet join-keys list`);
}

export async function revokeJoinKey(idOrName: string, flags: JsonFlag & { removeHosts?: true }): Promise<void> {
  const { id, name, hosts } = await keyNamed(idOrName);
  const removes = flags.removeHosts ?? (hosts > 0 && canAsk() && (await confirm(`Also remove its ${hosts} host(s)?`)));
  const revoked = await callAdmin<RevokeJoinKeyResponse>(
    `DELETE /admin/join-keys/${id}?remove_hosts=${String(removes)}`,
  );
  if (flags.json) printJson(revoked);
  else if (removes) console.log(`Revoked ${name}, and removed its ${revoked.removed_hosts} host(s).`);
  else console.log(`Revoked ${name}.${hosts > 0 ? ` Its ${hosts} host(s) stay, unless you add --remove-hosts.` : ''}`);
}
