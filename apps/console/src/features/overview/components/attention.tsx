import type { LoginStatusResponse, OverviewResponse } from '@codex-fleet/contracts';
import { Card, List, ListItem, Notice } from '@codex-fleet/ui';
import { CircleAlert, Info, TriangleAlert } from 'lucide-react';
import { LinkButton } from '../../../shared/links';
import { concernsOf } from '../concerns';

const ICONS = {
  danger: <CircleAlert color="var(--danger)" role="img" aria-label="Problem" />,
  warning: <TriangleAlert color="var(--warning-solid)" role="img" aria-label="Warning" />,
  info: <Info color="var(--text-muted)" role="img" aria-label="Note" />,
};

export function Attention({ overview, login }: { overview: OverviewResponse; login: LoginStatusResponse }) {
  const concerns = concernsOf(overview, login);
  if (concerns.length === 0) return <Notice tone="good">Nothing needs attention.</Notice>;
  return (
    <Card title="Needs attention">
      <List>
        {concerns.map(({ tone, text, fix: [label, to] }) => (
          <ListItem key={text} icon={ICONS[tone]} action={<LinkButton to={to}>{label}</LinkButton>}>
            {text}
          </ListItem>
        ))}
      </List>
    </Card>
  );
}
