import { withAttachmentNames } from '@codex-fleet/contracts/gateway';

export const baseName = (path: string): string => path.split('/').findLast(Boolean) ?? path;

/** Relative to the folder, if it is inside it. */
export const pathFrom = (cwd: string, path: string): string =>
  path.startsWith(`${cwd}/`) ? path.slice(cwd.length + 1) : path;

export const threadLink = (threadId: string): string => `/?thread=${threadId}`;

export const titleOf = ({ name, preview }: { name: string | null; preview: string }): string =>
  name || withAttachmentNames(preview).trim().slice(0, 200) || 'New thread';

export const formatTime = (time: string | number): string =>
  new Date(time).toLocaleTimeString(undefined, { hour: 'numeric', minute: '2-digit' });

/** Characters that would hide or reorder a part of what is being approved are spelled out. */
export const escapeInvisible = (text: string): string =>
  text.replace(/[^\P{C}\n\t]/gu, (hidden) => `\\u{${(hidden.codePointAt(0) ?? 0).toString(16)}}`);
