import { SearchField, useDebounced } from '@codex-fleet/ui';
import { useEffect, useEffectEvent, useId, useState } from 'react';
import { useHost, useHosts } from './queries';

interface HostPickerProps {
  label: string;
  /** Empty for none. */
  hostId: string;
  onPick: (hostId: string) => void;
}

/** Suggests names from the server, since a fleet may have too many hosts for a list. */
export function HostPicker({ label, hostId, onPick }: HostPickerProps) {
  const listId = useId();
  const [typed, setTyped] = useState<string>();
  const [isFocused, setFocused] = useState(false);
  const picked = useHost(hostId, { enabled: hostId !== '', refetchInterval: false });
  const q = useDebounced(typed?.trim());
  const search = useHosts({ q, per_page: 20 }, { enabled: isFocused || typed !== undefined, refetchInterval: false });
  const hosts = search.data?.hosts;

  const match =
    typed === '' ? '' : hosts?.find(({ fqdn }) => fqdn.toLowerCase() === typed?.trim().toLowerCase())?.id.toString();
  const pick = useEffectEvent(onPick);
  useEffect(() => {
    if (match !== undefined) pick(match);
  }, [match]);
  // A name that is pasted and left at once still gets its answer. Only then is one that matched nothing taken back.
  const isAnswered = q === typed?.trim() && !search.isFetching;
  if (typed !== undefined && !isFocused && (match === hostId || (match === undefined && isAnswered)))
    setTyped(undefined);

  const name = hostId && (picked.data?.host.fqdn ?? `Host ${hostId}`);
  return (
    <>
      <SearchField
        label={label}
        list={listId}
        value={typed ?? name}
        maxLength={255}
        onValueChange={setTyped}
        onFocus={() => setFocused(true)}
        onBlur={() => setFocused(false)}
      />
      <datalist id={listId}>
        {hosts?.map(({ id, fqdn }) => (
          <option key={id} value={fqdn} />
        ))}
      </datalist>
    </>
  );
}
