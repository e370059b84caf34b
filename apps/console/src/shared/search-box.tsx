import { SearchField, TYPING_PAUSE_MS } from '@codex-fleet/ui';
import { useEffect, useRef, useState } from 'react';

interface SearchBoxProps {
  label: string;
  value: string;
  onSearch: (value: string) => void;
}

/** Searches once the typing has paused, and follows `value` when something else changes it. */
export function SearchBox({ label, value, onSearch }: SearchBoxProps) {
  const [typed, setTyped] = useState<string>();
  const timer = useRef<number>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  if (typed === value) setTyped(undefined);

  const type = (text: string) => {
    setTyped(text);
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => onSearch(text), TYPING_PAUSE_MS);
  };
  return <SearchField label={label} value={typed ?? value} maxLength={255} onValueChange={type} />;
}
