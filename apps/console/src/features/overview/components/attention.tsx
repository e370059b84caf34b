import type { LoginStatusResponse, OverviewResponse } from '@codex-fleet/contracts';
import { Card, List, ListItem, Notice } from '@codex-fleet/ui';
import { CircleAlert, Info, TriangleAlert } from 'lucide-react';
import { LinkButton } from '../../../shared/links';
import { RefusalItem } from '../../../shared/refusal';
import { aboutReach, type Concern, concernsOf } from '../concerns';
import { EndingTokensItem } from './ending-tokens';

const ICONS = {
  danger: <CircleAlert color="var(--danger)" role="img" aria-label="Problem" />,
  warning: <TriangleAlert color="var(--warning-solid)" role="img" aria-label="Warning" />,
  info: <Info color="var(--text-muted)" role="img" aria-label="Note" />,
};

const toItem = ({ tone, text, fix: [label, to] }: Concern) => (
  <ListItem key={text} icon={ICONS[tone]} action={<LinkButton to={to}>{label}</LinkButton>}>
    {text}
  </ListItem>
);

interface AttentionProps {
  overview: OverviewResponse;
  login: LoginStatusResponse;
  /** Until then "Get started" says what is missing, and this shows only what keeps hosts out. */
  isSetUp: boolean;
}

export function Attention({ overview, login, isSetUp }: AttentionProps) {
  const concerns = isSetUp ? concernsOf(overview, login) : [...aboutReach(overview)];
  const refused = overview.refused_hosts;
  const ending = overview.token_ending_hosts;
  if (concerns.length + refused.length + ending.length === 0)
    return isSetUp && <Notice tone="good">Nothing needs attention.</Notice>;
  return (
    <Card title="Needs attention">
      <List>
        {concerns.filter(({ tone }) => tone === 'danger').map(toItem)}
        {refused.map((host) => host.refused && <RefusalItem key={host.id} host={host} refusal={host.refused} />)}
        {ending.length > 0 && <EndingTokensItem hosts={ending} total={overview.host_counts.token_ending} />}
        {concerns.filter(({ tone }) => tone !== 'danger').map(toItem)}
      </List>
    </Card>
  );
}
