import { normalizeAddress } from '@codex-fleet/backend/addresses';
import { isCodexVersion } from '@codex-fleet/codex';
import { pick } from '@codex-fleet/util/collections';
import { sha256, SHA256_HEX } from '@codex-fleet/util/sha256';
import { DIGESTS_KEPT } from '../../modules/hosts/host-activity.service';
import { HostUser } from '../../modules/hosts/host-user.entity';
import { type Host, HostEntity, UNKNOWN_KEY } from '../../modules/hosts/host.entity';
import { HostsService } from '../../modules/hosts/hosts.service';
import { comparedHost } from '../../modules/imported/compared-host';
import { ImportedItem } from '../../modules/imported/imported-item.entity';
import { adoptOrphanedMemories } from '../../modules/mcp/memories/orphaned-memories.service';
import { highestHostId } from '../shared/highest-host-id';
import { importItem } from './import-item';
import { hostOf, type ImportRun } from './import-run';
import type { PhpRow } from './php-row';

type Fields = Omit<Host, 'id' | 'sealedKey'>;

function keyOf(row: PhpRow): { key: string | null; keyHash: string } {
  const [stored, hash] = [row.text('api_key'), row.text('api_key_hash')];
  // An old row has the key in clear. A hash must never be taken for one, or a stolen dump would open the fleet.
  const key = row.secret('api_key_enc') ?? (stored === hash ? null : stored);
  return { key, keyHash: key ? sha256(key) : (hash ?? sha256(`no key ${row.id}`)) };
}

async function fieldsOf({ source }: ImportRun, row: PhpRow): Promise<Fields> {
  const fqdn = row.text('fqdn', 255) ?? `host-${row.id}`;
  const earlier = await source.select(
    'host_auth_digests',
    'WHERE host_id = ? ORDER BY last_seen DESC, id DESC',
    row.id,
  );
  const digests = [row.text('auth_digest'), ...earlier.map((each) => each.text('digest'))];
  const [pinned, apiCalls] = [row.text('client_version_override'), row.number('api_calls') ?? 0];
  const updatedAt = row.time('updated_at') ?? row.time('created_at') ?? 0;
  return {
    fqdn,
    foldedFqdn: fqdn.toLowerCase(),
    keyHash: keyOf(row).keyHash,
    ip: normalizeAddress(row.text('ip') ?? '') ?? null,
    allowRoamingIps: row.flag('allow_roaming_ips') ?? false,
    forceIpv4: row.flag('force_ipv4') ?? false,
    secure: row.flag('secure') ?? true,
    vip: row.flag('vip') ?? false,
    credentialMode: null,
    insecureEnabledUntil: row.time('insecure_enabled_until'),
    insecureWindowMinutes: row.number('insecure_window_minutes'),
    // Wrappers put it into URLs and commands.
    clientVersionOverride: isCodexVersion(pinned) ? pinned : null,
    modelOverride: row.text('model_override', 190),
    reasoningEffortOverride: row.text('reasoning_effort_override', 64),
    clientVersion: row.text('client_version', 64),
    wrapperVersion: row.text('wrapper_version', 64),
    lastRefresh: row.text('last_refresh', 64),
    recentDigests: [...new Set(digests.flatMap((each) => (each && SHA256_HEX.test(each) ? each : [])))].slice(
      0,
      DIGESTS_KEPT,
    ),
    // A host with no calls is pruned as never provisioned, and an old row may have a login and no count.
    apiCalls: apiCalls || Number(row.text('last_refresh') !== null),
    lastSeenAt: apiCalls > 0 ? updatedAt : null,
    createdAt: row.time('created_at') ?? updatedAt,
    updatedAt,
  };
}

export async function importHosts(run: ImportRun): Promise<void> {
  const { tx, source, secrets, summary } = run;
  const hosts = new HostsService(run.database, secrets, run.audit);
  const find = (foldedFqdn: string): Promise<Host | null> => tx.manager.findOneBy(HostEntity, { foldedFqdn });
  let highestId = await highestHostId((sql) => tx.manager.query(sql));
  const present = new Set<string>();

  for await (const row of source.rows('hosts')) {
    const there = await fieldsOf(run, row);
    if ((row.text('status') ?? 'active') !== 'active') {
      summary.note(
        `${there.fqdn} is disabled on the old server, so its key will not work here, and its memories are left out.`,
      );
      continue;
    }
    present.add(there.foldedFqdn);
    const here = await find(there.foldedFqdn);
    let hostId = here?.id;
    const item = {
      table: 'hosts',
      key: there.foldedFqdn,
      there: comparedHost(there),
      here: here ? comparedHost(here) : undefined,
    };
    const decision = await importItem(run, item, async () => {
      const { key } = keyOf(row);
      const fields = { ...there, sealedKey: key ? secrets.seal('host key', key) : UNKNOWN_KEY };
      if (here && here.keyHash !== there.keyHash) await hosts.revokeKey(tx, here);
      if (here) return tx.manager.update(HostEntity, here.id, fields);
      // Scripts may know a host by its id, so it keeps it where it can.
      hostId = highestId = Math.max(row.id, highestId + 1);
      const host = { ...fields, id: hostId };
      await tx.put(HostEntity, [host]);
      return adoptOrphanedMemories(tx, host);
    });
    if (decision === 'keep' && here && here.keyHash !== there.keyHash)
      summary.note(`${there.fqdn} has another key here than on the old server, and keeps it.`);
    if (decision === 'keep' && !here) summary.note(`${there.fqdn} was removed here, so its key will not work.`);
    if (hostId !== undefined) run.hosts.set(row.id, { hostId, fqdn: there.fqdn });
  }

  for (const { item: key } of await tx.manager.findBy(ImportedItem, { sourceTable: 'hosts' })) {
    const here = present.has(key) ? null : await find(key);
    if (!here) continue;
    await importItem(run, { table: 'hosts', key, there: undefined, here: comparedHost(here) }, () =>
      hosts.delete(tx, here, 'host.delete', { reason: 'gone from the old server' }),
    );
  }
}

export async function importHostUsers(run: ImportRun): Promise<void> {
  const { manager } = run.tx;
  for await (const row of run.source.rows('host_users')) {
    const [host, username] = [hostOf(run, row), row.text('username', 255)?.trim()];
    if (!host || !username) continue;
    const identity = { hostId: host.hostId, username };
    const lastSeen = row.time('last_seen') ?? 0;
    const there = { hostname: row.text('hostname', 255), firstSeen: row.time('first_seen') ?? lastSeen, lastSeen };
    const found = await manager.findOneBy(HostUser, identity);
    const here = found ? pick(found, ['hostname', 'firstSeen', 'lastSeen']) : undefined;
    await importItem(run, { table: 'host_users', key: `${host.hostId}/${username}`, there, here }, () =>
      manager.upsert(HostUser, { ...identity, ...there }, ['hostId', 'username']),
    );
  }
}
