import { BUTTON_LOOK } from '@codex-fleet/ui';
import { Fragment } from 'react';
import { Link, type LinkProps } from 'react-router';

export const JOIN_KEYS_PATH = '/hosts/join-keys';

export function LinkButton(props: LinkProps) {
  return <Link {...BUTTON_LOOK} {...props} />;
}

/** On a narrow screen it wraps after a dot, and not in the middle of a word. */
export function HostName({ name }: { name: string }) {
  return name.split(/(?<=\.)/).map((part, index) => (
    <Fragment key={index}>
      {index > 0 && <wbr />}
      {part}
    </Fragment>
  ));
}

/** An id below zero stands for all the hosts of an ephemeral join key. */
export function HostLink({ id, name }: { id: number | null; name: string | null | undefined }) {
  if (id === null) return name ?? '–';
  if (id < 0) return <Link to={JOIN_KEYS_PATH}>{name ?? 'Ephemeral hosts'}</Link>;
  return name ? (
    <Link to={`/hosts/${id}`}>
      <HostName name={name} />
    </Link>
  ) : (
    `Removed host ${id}`
  );
}
