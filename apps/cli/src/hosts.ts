import { StartupError } from '@codex-fleet/backend/startup-error';
import type {
  DeletedResponse,
  HostResponse,
  ListedHost,
  ListHostsResponse,
  RegisterHostResponse,
} from '@codex-fleet/contracts';
import { callAdmin, Refused } from './admin-api';
import { canAsk, confirm, type JsonFlag, printJson, printTable, shortTime, warnAbout } from './output';

export interface AddHostFlags extends JsonFlag {
  roaming?: true;
  timeLimited?: true;
  vip?: true;
  address?: string;
  replace?: true;
}

/** The paged route, because the other also has every ephemeral host. */
async function hostsWith(filter: Record<string, string>): Promise<ListedHost[]> {
  const found: ListedHost[] = [];
  for (let page = 1; ; page++) {
    const query = new URLSearchParams({ ...filter, page: String(page), per_page: '200' });
    const { hosts, total } = await callAdmin<ListHostsResponse>(`GET /admin/hosts?${query.toString()}`);
    if (found.push(...hosts) >= total || hosts.length === 0) return found;
  }
}

async function hostNamed(name: string): Promise<ListedHost> {
  const among = async (filter = {}) =>
    (await hostsWith({ ...filter, q: name })).find(({ fqdn }) => fqdn.toLowerCase() === name.trim().toLowerCase());
  const host = (await among()) ?? (await among({ only: 'ephemeral' }));
  if (!host) throw new StartupError(`The fleet has no host named ${name}. To see them, run: codex-fleet hosts list`);
  return host;
}

export async function addHost(fqdn: string, { json, timeLimited, replace, ...settings }: AddHostFlags): Promise<void> {
  const request = { fqdn, ...settings, secure: timeLimited && false };
  const register = (mayReplace: boolean) =>
    callAdmin<RegisterHostResponse>('POST /admin/hosts/register', { ...request, replace: mayReplace });
  const registered = await register(replace ?? false).catch(async (error: unknown) => {
    if (!(error instanceof Refused && error.code === 'name_taken')) throw error;
    const problem = `${error.message}. A new key shuts it out until you run the new install command there.`;
    if (!canAsk()) throw new StartupError(`${problem} If you mean that, add --replace.`);
    if (!(await confirm(`${problem} Replace its key?`))) throw new StartupError('Nothing is changed.');
    return register(true);
  });

  const { host, installer, warning } = registered;
  warnAbout(installer.command, warning);
  // The installer brings the key, and a script's output often ends up in a log.
  if (json) printJson({ ...registered, host: { ...host, api_key: undefined } });
  else {
    console.error(`Run this on ${host.fqdn}. It works once, until ${shortTime(installer.expires_at)} UTC.`);
    console.log(installer.command);
  }
}

const notesOn = (host: ListedHost): string[] =>
  [
    host.refused && `refused from ${host.refused.ip}`,
    host.ephemeral ? 'ephemeral' : host.allow_roaming_ips && 'roams',
    !host.secure && 'time-limited',
    host.moving_to && `moving to ${host.moving_to}`,
  ].flatMap((note) => note || []);

export async function listHosts({ json, all }: JsonFlag & { all?: true }): Promise<void> {
  const hosts = [...(await hostsWith({})), ...(all ? await hostsWith({ only: 'ephemeral' }) : [])];
  if (json) printJson({ hosts });
  else if (hosts.length === 0) console.error('There are no hosts. To add one, run: codex-fleet hosts add NAME');
  else
    printTable(
      ['NAME', 'ADDRESS', 'CODEX', 'LAST SEEN (UTC)', 'NOTES'],
      hosts.map((host) => [
        host.fqdn,
        host.ip ?? '-',
        host.client_version ?? '-',
        shortTime(host.last_seen_at),
        notesOn(host).join(', '),
      ]),
    );
}

export async function renameHost(name: string, fqdn: string, { json }: JsonFlag): Promise<void> {
  const before = await hostNamed(name);
  const renamed = await callAdmin<HostResponse>(`POST /admin/hosts/${before.id}/name`, { fqdn });
  if (json) printJson(renamed);
  else console.log(`${before.fqdn} is now ${renamed.host.fqdn}.`);
}

export async function removeHost(name: string, { json, yes }: JsonFlag & { yes?: true }): Promise<void> {
  const { id, fqdn } = await hostNamed(name);
  if (!yes && canAsk() && !(await confirm(`Remove ${fqdn}, with its key and its memories?`)))
    throw new StartupError('Nothing is changed.');
  const removed = await callAdmin<DeletedResponse>(`DELETE /admin/hosts/${id}`);
  if (json) printJson(removed);
  else console.log(`Removed ${fqdn}. Its key no longer works.`);
}
