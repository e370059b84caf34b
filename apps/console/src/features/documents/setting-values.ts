import type { ConfigSettings } from '@codex-fleet/contracts';

// Settings come as plain JSON. These read a value as what its field expects.

export const asObject = (value: unknown): ConfigSettings =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as ConfigSettings) : {};

export const asObjects = (value: unknown): ConfigSettings[] => (Array.isArray(value) ? value.map(asObject) : []);

export function asText(value: unknown): string {
  if (Array.isArray(value)) return value.join('\n');
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

export const isSet = (value: unknown): boolean => asText(value) !== '' || Object.keys(asObject(value)).length > 0;
