import type { ReactNode } from 'react';
import { formatDateTime, formatRelative, formatTimeLeft } from './format';
import { useNow } from './use-now';

export function RelativeTime({ time }: { time: string | null }) {
  const now = useNow(20_000);
  if (!time) return 'Never';
  return (
    <time dateTime={time} title={new Date(time).toLocaleString(undefined, { dateStyle: 'full', timeStyle: 'long' })}>
      {formatRelative(Date.parse(time), now)}
    </time>
  );
}

/** In the viewer's zone. */
export function DateTime({ time }: { time: string }) {
  return <time dateTime={time}>{formatDateTime(Date.parse(time))}</time>;
}

/** Calls `children` each second with the time that is left, and with undefined once there is none. */
export function Countdown({
  until,
  children,
}: {
  until: string | null;
  children: (left: string | undefined) => ReactNode;
}) {
  const seconds = Math.ceil(((until ? Date.parse(until) : 0) - useNow(1000)) / 1000);
  return children(seconds > 0 ? formatTimeLeft(seconds) : undefined);
}
