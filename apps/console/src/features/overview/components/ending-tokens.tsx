import type { HostRecord } from '@codex-fleet/contracts';
import { ListItem, Muted } from '@codex-fleet/ui';
import { TriangleAlert } from 'lucide-react';
import { LinkButton } from '../../../shared/links';
import { INSTALL_SERVICE } from '../../../shared/service';
import { useNow } from '../../../shared/use-now';
import { describeEndingTokens } from '../describe-ending-tokens';

/** One item for all the hosts whose token nothing renews. `hosts` are the first few of `total`. */
export function EndingTokensItem({ hosts, total }: { hosts: HostRecord[]; total: number }) {
  const now = useNow(20_000);
  const mayBe = (state: HostRecord['service']) =>
    total > hosts.length || hosts.some(({ service }) => service === state);
  return (
    <ListItem
      icon={<TriangleAlert color="var(--warning-solid)" role="img" aria-label="Warning" />}
      action={<LinkButton to="/hosts?only=token_ending">See which</LinkButton>}
    >
      {describeEndingTokens(hosts, total, now)}
      <Muted>
        Without a token, plain <code>codex</code>, IDEs and the desktop app fail with a 401, though <code>cdx</code>{' '}
        still works.{' '}
        {mayBe(null) && (
          <>
            Run <code>{INSTALL_SERVICE}</code> on a host that has no service.{' '}
          </>
        )}
        {mayBe('offline') && (
          <>
            A host that is offline catches up when it is back. If it is on, run <code>cdx service status</code> there.
          </>
        )}
      </Muted>
    </ListItem>
  );
}
