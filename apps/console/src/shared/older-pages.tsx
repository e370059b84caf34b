import { Button, ButtonGroup } from '@codex-fleet/ui';

interface OlderPagesProps {
  /** The id that this page starts below, which new rows do not shift. Empty for the newest. */
  before: string;
  /** Of this page's last row, if there may be older ones. */
  lastId: number | undefined;
  onChange: (before: string) => void;
}

export function OlderPages({ before, lastId, onChange }: OlderPagesProps) {
  return (
    <ButtonGroup>
      {before && <Button onClick={() => onChange('')}>Newest</Button>}
      {lastId !== undefined && <Button onClick={() => onChange(String(lastId))}>Older</Button>}
    </ButtonGroup>
  );
}
