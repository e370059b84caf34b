import { useEffect, useState } from 'react';
import { formatRelative } from './format';

export function RelativeTime({ time }: { time: string }) {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 20_000);
    return () => clearInterval(timer);
  }, []);

  const date = new Date(time);
  return (
    <time dateTime={time} title={date.toLocaleString()}>
      {formatRelative(date.getTime(), now)}
    </time>
  );
}
