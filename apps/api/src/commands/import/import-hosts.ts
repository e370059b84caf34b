import { normalizeAddress } from '@codex-fleet/backend/addresses';
import { isCodexVersion } from '@codex-fleet/codex';
import { pick } from '@codex-fleet/util/collections';
import { sha256, SHA256_HEX } from '@codex-fleet/util/sha256';
import { DIGESTS_KEPT } from '../../modules/hosts/host-activity.service';
import { HostChanges } from '../../modules/hosts/host-changes';
import { HostUser } from '../../modules/hosts/host-user.entity';
import { type Host, HostEntity, runsCdx, UNKNOWN_KEY, UNUSED_KEY } from '../../modules/hosts/host.entity';
import { HostsService } from '../../modules/hosts/hosts.service';
import { comparedHost } from '../../modules/imported/compared-host';
import { ImportedItem } from '../../modules/imported/imported-item.entity';
import { adoptOrphanedMemories } from '../../modules/mcp/memories/orphaned-memories.service';
import { highestHostId } from '../shared/highest-host-id';
import { importItem } from './import-item';
import { hostOf, type ImportRun } from './import-run';
import type { PhpRow } from './php-row';

type Fields = Omit<Host, 'id' | 'sealedKey' | 'keepsOldWrapper'>;

/** Each call moves a temporary host's `expires_at` this far on. */
const TEMPORARY_MINUTES = 120;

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
    ...UNUSED_KEY,
    joinKeyId: null,
    ephemeral: false,
    idleLimitMinutes: row.time('expires_at') === null ? null : TEMPORARY_MINUTES,
    skipsTlsChecks: row.flag('curl_insecure') ?? false,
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

function whyLeftOut(row: PhpRow): string | undefined {
  if ((row.text('status') ?? 'active') !== 'active') return 'is disabled';
  return (row.time('expires_at') ?? Infinity) < Date.now() ? 'has expired' : undefined;
}

/** The old wrapper replaces itself for good, so the operator is told which hosts will, or holds them all back. */
async function planWrappers({ tx, hosts, options, summary }: ImportRun): Promise<void> {
  const imported = new Set([...hosts.values()].map(({ hostId }) => hostId));
  const waiting = (await tx.manager.find(HostEntity)).filter((host) => imported.has(host.id) && !runsCdx(host));
  const moving = waiting.filter(({ keepsOldWrapper }) => !keepsOldWrapper);
  if (options.keepWrappers) {
    for (const { id } of moving) await tx.manager.update(HostEntity, id, { keepsOldWrapper: true });
    summary.note(`Hosts that keep their old wrapper until you move them to cdx in the console: ${waiting.length}.`);
  } else if (moving.length > 0)
    summary.note(
      `Hosts that will replace their wrapper with cdx at their next run, which cannot be undone: ${moving.length}. To move a few first, import with --keep-wrappers.`,
    );
}

export async function importHosts(run: ImportRun): Promise<void> {
  const { tx, source, secrets, summary } = run;
  const hosts = new HostsService(run.database, secrets, run.audit, new HostChanges(run.settings));
  const find = (foldedFqdn: string): Promise<Host | null> => tx.manager.findOneBy(HostEntity, { foldedFqdn });
  let highestId = await highestHostId((sql) => tx.manager.query(sql));
  const present = new Set<string>();

  for await (const row of source.rows('hosts')) {
    const there = await fieldsOf(run, row);
    const reason = whyLeftOut(row);
    if (reason) {
      summary.note(
        `${there.fqdn} ${reason} on the old server, so its key will not work here, and its memories are left out.`,
      );
      continue;
    }
    if (there.skipsTlsChecks)
      summary.note(
        `${there.fqdn} does not check the server's certificate, as before. Its page in the console can change that.`,
      );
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
      const host = { ...fields, keepsOldWrapper: false, id: hostId };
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
  await planWrappers(run);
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
