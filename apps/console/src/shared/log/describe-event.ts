import type { AuditAction, AuditLogEntry, McpLogEntry } from '@codex-fleet/contracts';
import { DOCUMENT_SENTENCES } from './document-sentences';
import { FLEET_SENTENCES } from './fleet-sentences';
import { HOST_SENTENCES } from './host-sentences';
import { LOGIN_SENTENCES } from './login-sentences';
import type { Details, Sentence } from './sentence';

const SENTENCES: Record<AuditAction, Sentence> = {
  ...HOST_SENTENCES,
  ...LOGIN_SENTENCES,
  ...DOCUMENT_SENTENCES,
  ...FLEET_SENTENCES,
};

const isKnown = (action: string): action is AuditAction => Object.hasOwn(SENTENCES, action);

/** An imported event's details can be any text. */
export function parseDetails(details: string | null): unknown {
  try {
    return JSON.parse(details ?? 'null');
  } catch {
    return details;
  }
}

function asDetails(value: unknown): Details {
  const fields = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return Object.fromEntries(
    fields.flatMap(([name, field]) => (typeof field === 'object' ? [] : [[name, String(field)]])),
  );
}

function hostOf({ host_id, host_fqdn }: Pick<AuditLogEntry, 'host_id' | 'host_fqdn'>, details: Details): string {
  return host_fqdn ?? details.fqdn ?? details.host_fqdn ?? (host_id === null ? 'a host' : `removed host ${host_id}`);
}

/** Says who did what. An action that only the PHP server knew is shown by its name. */
export function describeEvent(event: Omit<AuditLogEntry, 'id' | 'created_at'>): string {
  const details = asDetails(parseDetails(event.details));
  const sentence = isKnown(event.action)
    ? SENTENCES[event.action](details, hostOf(event, details))
    : `The server logged "${event.action}"`;
  // A host's own name keeps its case.
  return sentence.replace(/^(a|removed)(?= host\b)/, (word) => word.charAt(0).toUpperCase() + word.slice(1));
}

/** The MCP log is the audit log's `mcp.access` events, with their details spread out. */
export const asEvent = ({ id, host_id, created_at, ...details }: McpLogEntry): AuditLogEntry => ({
  id,
  host_id,
  host_fqdn: details.host_fqdn,
  action: 'mcp.access',
  details: JSON.stringify(details),
  created_at,
});
