import { SearchField } from '@codex-fleet/ui';
import { useEffect, useEffectEvent, useId, useState } from 'react';
import { useHost, useHosts } from './queries';
import { useDebounced } from './use-debounced';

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
  const [isWanted, setWanted] = useState(false);
  const picked = useHost(hostId, { enabled: hostId !== '', refetchInterval: false });
  const hosts = useHosts(
    { q: useDebounced(typed?.trim()), per_page: 20 },
    { enabled: isWanted, refetchInterval: false },
  ).data?.hosts;

  const match =
    typed === '' ? '' : hosts?.find(({ fqdn }) => fqdn.toLowerCase() === typed?.trim().toLowerCase())?.id.toString();
  const pick = useEffectEvent(onPick);
  useEffect(() => {
    if (match !== undefined) pick(match);
  }, [match]);

  const name = hostId && (picked.data?.host.fqdn ?? `Host ${hostId}`);
  return (
    <>
      <SearchField
        label={label}
        list={listId}
        value={typed ?? name}
        maxLength={255}
        onValueChange={setTyped}
        onFocus={() => setWanted(true)}
        onBlur={() => setTyped(undefined)}
      />
      <datalist id={listId}>
        {hosts?.map(({ id, fqdn }) => (
          <option key={id} value={fqdn} />
        ))}
      </datalist>
    </>
  );
}
