import { type HostRecord, POLL_MS } from '@codex-fleet/contracts';
import { Badge, Card, CopyField, Facts, Muted } from '@codex-fleet/ui';
import { INSTALL_SERVICE, isOnline } from '../../../shared/service';
import { RelativeTime } from '../../../shared/times';
import { useNow } from '../../../shared/use-now';

export function ServiceBadge({ host }: { host: HostRecord }) {
  if (isOnline(host)) return <Badge tone="good">Online</Badge>;
  return host.service === 'offline' ? <Badge tone="warning">Offline</Badge> : <Badge>No service</Badge>;
}

/** A shared host's Codex refreshes for itself, and a time-limited host keeps no token. */
const needsRenewal = ({ secure, credential_mode }: HostRecord): boolean => secure && credential_mode === 'brokered';

function WithoutService({ host }: { host: HostRecord }) {
  if (host.ephemeral) return <Muted>An ephemeral host never has the service, which would keep it in the fleet.</Muted>;
  if (host.keeps_old_wrapper) return <Muted>The old wrapper has no service. Move this host to cdx first.</Muted>;
  if (!host.last_seen_at) return <Muted>The install command sets the service up.</Muted>;
  return (
    <>
      <Muted>
        This host gets changes and reports usage only when someone runs <code>cdx</code> there.{' '}
        {needsRenewal(host) && (
          <>
            Once its token ends, plain <code>codex</code>, IDEs and the desktop app fail with a 401.{' '}
          </>
        )}
        To add the service, run this there. It needs no root.
      </Muted>
      <CopyField label="Command to add the service" text={INSTALL_SERVICE} />
    </>
  );
}

function Explanation({ host }: { host: HostRecord }) {
  switch (host.service) {
    case null:
      return <WithoutService host={host} />;
    case 'linked':
      return (
        <Muted>
          {host.secure
            ? 'This host gets changes and reports usage within seconds, however Codex is started.'
            : 'While this host has access, it gets changes within seconds. The service never extends that access.'}
        </Muted>
      );
    case 'polling':
      return (
        <Muted>
          A proxy on the way refuses WebSockets, so the service polls, and a change takes up to {POLL_MS / 1000} seconds
          to arrive.
        </Muted>
      );
    case 'offline':
      return (
        <Muted>
          The service catches up when this host is back. If the host is on, <code>cdx service status</code> there says
          what is wrong.
        </Muted>
      );
  }
}

function TokenEnd({ time }: { time: string }) {
  const hasEnded = Date.parse(time) <= useNow(20_000);
  return <Facts of={{ [hasEnded ? 'Its token ended' : 'Its token ends']: <RelativeTime time={time} /> }} />;
}

export function HostService({ host }: { host: HostRecord }) {
  return (
    <Card title="Background service" actions={<ServiceBadge host={host} />}>
      <Explanation host={host} />
      {host.token_expires_at && needsRenewal(host) && <TokenEnd time={host.token_expires_at} />}
    </Card>
  );
}
