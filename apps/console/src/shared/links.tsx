import { BUTTON_LOOK } from '@codex-fleet/ui';
import { Link, type LinkProps } from 'react-router';

export function LinkButton(props: LinkProps) {
  return <Link {...BUTTON_LOOK} {...props} />;
}

export function HostLink({ id, name }: { id: number | null; name: string | null | undefined }) {
  if (id === null) return name ?? '–';
  return name ? <Link to={`/hosts/${id}`}>{name}</Link> : `Removed host ${id}`;
}
