import { createMysqlDatabase, scratchDir } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { xsalsa20poly1305 } from '@noble/ciphers/salsa.js';
import { createConnection } from 'mysql2/promise';
import { randomBytes, randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const TOKENS = 'total:n input_tokens:n output_tokens:n cached_tokens:n reasoning_tokens:n cost:d';
const WINDOW = (name) =>
  `${name}_used_percent:n ${name}_limit_seconds:n ${name}_reset_after_seconds:n ${name}_reset_at`;
const TYPES = { n: 'bigint', b: 'tinyint(1)', d: 'decimal(18,6)', j: 'json', t: 'datetime', undefined: 'longtext' };

/** The PHP server's layout, from its description. A column with no type is text. */
const LAYOUT = {
  hosts:
    'fqdn api_key api_key_hash api_key_enc status secure:b vip:b allow_roaming_ips:b force_ipv4:b ip last_refresh auth_digest client_version client_version_override wrapper_version api_calls:n model_override reasoning_effort_override insecure_enabled_until:t insecure_grace_until:t insecure_window_minutes:n updated_at',
  auth_payloads: 'last_refresh sha256 source_host_id:n body',
  auth_entries: 'payload_id:n target token token_type organization project api_base meta:j',
  host_auth_digests: 'host_id:n digest last_seen',
  host_users: 'host_id:n username hostname first_seen last_seen',
  slash_commands: 'filename sha256 description argument_hint prompt source_host_id:n updated_at deleted_at',
  agents_documents: 'sha256 body source_host_id:n updated_at',
  client_config_documents: 'sha256 body settings:j source_host_id:n updated_at',
  mcp_memories: 'host_id:n memory_key content metadata:j tags:j tags_text updated_at deleted_at',
  token_usages: `host_id:n ingest_id:n ${TOKENS} model line`,
  token_usage_ingests: `host_id:n entries:n ${TOKENS} client_ip payload`,
  chatgpt_usage_snapshots: `host_id:n status plan_type rate_allowed:b rate_limit_reached:b ${WINDOW('primary')} ${WINDOW('secondary')} fetched_at`,
  logs: 'host_id:n action details',
  mcp_access_logs: 'host_id:n client_ip method name success:b error_code:n error_message',
  versions: 'name version updated_at',
};

/** What its version of January 2026 adds. */
export const LATER_LAYOUT = [
  'ALTER TABLE hosts ADD expires_at text, ADD curl_insecure tinyint(1)',
  'CREATE TABLE skills (id bigint PRIMARY KEY AUTO_INCREMENT, slug text, manifest text, created_at text, deleted_at text)',
];

export const phpTime = (millis = Date.now()) => `${new Date(millis).toISOString().slice(0, 19)}+00:00`;

/** A database and a .env such as the PHP server leaves. */
export async function createPhpFleet(teardown) {
  const url = await createMysqlDatabase(teardown);
  const connection = await createConnection({ uri: url, charset: 'utf8mb4', allowPublicKeyRetrieval: true });
  teardown.add(() => connection.end());
  const query = async (sql, ...values) => (await connection.query(sql, values))[0];
  for (const [table, columns] of Object.entries(LAYOUT)) {
    const typed = `${columns} created_at`
      .split(' ')
      .map((column) => `\`${column.split(':')[0]}\` ${TYPES[column.split(':')[1]]}`);
    await query(`CREATE TABLE ${table} (id bigint PRIMARY KEY AUTO_INCREMENT, ${typed}) CHARSET utf8mb4`);
  }

  const [key, installationId, envFile] = [randomBytes(32), randomUUID(), join(scratchDir(teardown), '.env')];
  const { hostname, port, username, password, pathname } = new URL(url);
  const envText = `# The fleet\nAUTH_ENCRYPTION_KEY=\nDB_HOST=${hostname}\nDB_PORT=${port}\nDB_DATABASE=${pathname.slice(1)}\nDB_USERNAME=${username}\nDB_PASSWORD="${decodeURIComponent(password)}"\nAUTH_ENCRYPTION_KEY=${key.toString('base64')}\nINSTALLATION_ID=${installationId}\n`;
  writeFileSync(envFile, envText);

  const seal = (text, nonce = randomBytes(24)) =>
    `sbox:v1:${Buffer.concat([nonce, xsalsa20poly1305(key, nonce).encrypt(new Uint8Array(Buffer.from(text)))]).toString('base64')}`;
  const add = async (table, row) =>
    (await query(`INSERT INTO ${table} SET ?`, { created_at: phpTime(), ...row })).insertId;
  const keyColumns = (apiKey) => ({ api_key: sha256(apiKey), api_key_hash: sha256(apiKey), api_key_enc: seal(apiKey) });
  return {
    ...{ url, envFile, envText, installationId, query, seal, add, keyColumns },
    async addHost(fqdn, fields = {}) {
      const key = randomBytes(32).toString('hex');
      const usual = { status: 'active', secure: 1, api_calls: 1, updated_at: phpTime() };
      return { key, id: await add('hosts', { fqdn, ...keyColumns(key), ...usual, ...fields }) };
    },
    addLogin: (json) => add('auth_payloads', { body: seal(json), sha256: sha256(json) }),
    set: async (name, version) => {
      await query('DELETE FROM versions WHERE name = ?', name);
      await add('versions', { name, version, updated_at: phpTime() });
    },
    checksum: async () => [await query('SHOW TABLES'), await query(`CHECKSUM TABLE ${Object.keys(LAYOUT)}`)],
  };
}
