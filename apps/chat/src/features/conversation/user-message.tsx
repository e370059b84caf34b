import type { Item } from '@codex-fleet/client';
import { attachedPathIn } from '@codex-fleet/contracts/gateway';
import { Badge } from '@codex-fleet/ui';
import { useQuery } from '@tanstack/react-query';
import { baseName } from '../../shared/format';
import { gateway } from '../../shared/gateway';
import { textOf } from './conversation';
import styles from './transcript.module.css';

type Message = Extract<Item, { type: 'userMessage' }>;

/** Only an upload can be fetched, and only until it is cleaned up. Any other image is shown by its name. */
function Picture({ path }: { path: string }) {
  const id = /\/gateway\/attachments\/([\w-]+)\//.exec(path)?.[1];
  const { data: blob } = useQuery({
    queryKey: ['attachment', id],
    queryFn: () => gateway.attachments.download(String(id)),
    enabled: id !== undefined,
    staleTime: Infinity,
  });
  if (!blob) return <Badge>{baseName(path)}</Badge>;
  const show = (image: HTMLImageElement | null) => {
    const url = URL.createObjectURL(blob);
    image?.setAttribute('src', url);
    return () => URL.revokeObjectURL(url);
  };
  return <img ref={show} alt={baseName(path)} />;
}

function Extra({ part }: { part: Message['content'][number] }) {
  if (part.type === 'localImage') return <Picture path={part.path} />;
  if (part.type === 'skill' || part.type === 'mention') return <Badge tone="info">${part.name}</Badge>;
  if (part.type !== 'text') return <Badge>{part.type}</Badge>;
  const path = attachedPathIn(part.text);
  return path && <Badge>{baseName(path)}</Badge>;
}

export function UserMessage({ item }: { item: Message }) {
  const text = textOf(item);
  return (
    <div className={styles.said}>
      {text && <p>{text}</p>}
      <div className={styles.extras}>
        {item.content.map((part, index) => (
          <Extra key={index} part={part} />
        ))}
      </div>
    </div>
  );
}
