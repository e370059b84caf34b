import { invalidField } from '@codex-fleet/backend/api-error';
import { MAX_DOCUMENT_LENGTH } from '@codex-fleet/contracts';
import { isJsonObject } from '@codex-fleet/util/json';
import {
  isTable,
  MAX_DEPTH,
  parseToml,
  tableAt,
  tomlFaultOf,
  type TomlTable,
  type TomlValue,
  writeToml,
} from '@codex-fleet/util/toml';
import { isDeepStrictEqual } from 'node:util';
import { DEFAULT_NOTICES, type Settings } from './settings';

const CUSTOM_TOML = 'settings.custom_toml';

/** What the builder writes unasked. `custom_toml` may override these. */
const DEFAULTS: TomlTable = { notify: [], notice: DEFAULT_NOTICES, otel: { exporter: 'none' } };

/** None for what is null or empty. */
function entryOf(name: string, given: unknown): [string, TomlValue][] {
  const value = isJsonObject(given)
    ? toTable(given)
    : typeof given === 'number'
      ? BigInt(given)
      : (given as TomlValue | null);
  return value === null || (typeof value === 'object' && Object.keys(value).length === 0) ? [] : [[name, value]];
}

const toTable = (fields: object, omit: string[] = []): TomlTable =>
  Object.fromEntries(
    Object.entries(fields).flatMap(([name, given]) => (omit.includes(name) ? [] : entryOf(name, given))),
  );

const tablesByName = (items: { name: string }[], omit: string[] = []): TomlTable =>
  Object.fromEntries(items.map((item) => [item.name, toTable(item, ['name', ...omit])]));

function otelTable({ environment, exporter, endpoint, protocol, headers, log_user_prompt }: Settings['otel']): object {
  if (environment === null && exporter === null && log_user_prompt === null) return {};
  const target = {
    'otlp-http': { 'otlp-http': { endpoint, protocol: protocol ?? 'binary', headers } },
    'otlp-grpc': { 'otlp-grpc': { endpoint, headers } },
  };
  return {
    environment,
    exporter: exporter === 'otlp-http' || exporter === 'otlp-grpc' ? target[exporter] : (exporter ?? 'none'),
    log_user_prompt,
  };
}

/** In the order of the settings. */
function builderTable(settings: Settings): TomlTable {
  const { notify, profiles, mcp_servers, otel } = settings;
  const entries = Object.entries(settings).flatMap(([name, value]: [string, unknown]): [string, TomlValue][] => {
    switch (name) {
      case 'custom_toml':
      case 'orchestrator_mcp_enabled':
        return [];
      // Written even when it is empty.
      case 'notify':
        return [[name, notify]];
      case 'profiles':
        return profiles.length > 0 ? [[name, tablesByName(profiles)]] : [];
      case 'mcp_servers':
        return mcp_servers.length > 0 ? [[name, tablesByName(mcp_servers, ['bearer_token'])]] : [];
      default:
        return entryOf(name, name === 'otel' ? otelTable(otel) : value);
    }
  });
  return Object.fromEntries(entries);
}

function parseCustom(text: string): TomlTable {
  try {
    return parseToml(text.replace(/\r\n?/g, '\n'));
  } catch (error) {
    const fault = tomlFaultOf(error);
    if (!fault) throw error;
    throw invalidField(CUSTOM_TOML, `is not valid TOML at line ${fault.line}, column ${fault.column}: ${fault.reason}`);
  }
}

const nestsDeeperThan = (depth: number, value: TomlValue): boolean =>
  (Array.isArray(value) || isTable(value)) &&
  (depth === 0 || Object.values(value).some((child) => nestsDeeperThan(depth - 1, child)));

const hasHugeInteger = (value: TomlValue): boolean =>
  Array.isArray(value) || isTable(value)
    ? Object.values(value).some(hasHugeInteger)
    : typeof value === 'bigint' && BigInt.asIntN(64, value) !== value;

/** Table by table. Two values for one key are refused, since letting either win would hide the other. */
function merge(built: TomlTable, custom: TomlTable, defaults: TomlTable, path: string[]): TomlTable {
  const merged = new Map(Object.entries(built));
  for (const [name, value] of Object.entries(custom)) {
    const existing = merged.get(name);
    if (isTable(existing) && isTable(value)) {
      merged.set(name, merge(existing, value, tableAt(defaults, name), [...path, name]));
    } else if (
      existing === undefined ||
      isDeepStrictEqual(existing, value) ||
      isDeepStrictEqual(existing, defaults[name])
    ) {
      merged.set(name, value);
    } else {
      throw invalidField(
        CUSTOM_TOML,
        `sets ${[...path, name].join('.')}, which the builder sets too. Keep it in one place.`,
      );
    }
  }
  return Object.fromEntries(merged);
}

/** The fleet's config.toml, before anything is baked in for a host. */
export function renderConfig(settings: Settings): string {
  const custom = parseCustom(settings.custom_toml ?? '');
  if (nestsDeeperThan(MAX_DEPTH, custom))
    throw invalidField(CUSTOM_TOML, `must not nest more than ${MAX_DEPTH} levels deep`);
  if (hasHugeInteger(custom)) throw invalidField(CUSTOM_TOML, 'has an integer that does not fit in 64 bits');
  for (const name of ['profiles', 'mcp_servers']) {
    if (custom[name] !== undefined && !isTable(custom[name]))
      throw invalidField(CUSTOM_TOML, `must have ${name} as a table`);
  }
  const content = writeToml(merge(builderTable(settings), custom, DEFAULTS, []));
  if (content.length > MAX_DOCUMENT_LENGTH)
    throw invalidField('settings', `must render to at most ${MAX_DOCUMENT_LENGTH} characters`);
  return content;
}
