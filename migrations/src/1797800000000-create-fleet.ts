import type { MigrationInterface, QueryRunner } from 'typeorm';
import { nullable, OWNED_BY_HOST, primary, SchemaBuilder, unique } from './schema-builder';

export class CreateFleet implements MigrationInterface {
  name = 'CreateFleet1797800000000';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    await createCore(schema);
    await createHosts(schema);
    await createUsage(schema);
  }

  async down(runner: QueryRunner): Promise<void> {
    const tables = [
      ['usage_host_totals', 'usage_host_days', 'usage_fleet_days', 'usage_receipts', 'usage_entries', 'usage_ingests'],
      ['install_tokens', 'revoked_keys', 'host_users', 'hosts'],
      ['auth_versions', 'admin_sessions', 'jobs', 'audit_log', 'settings', 'locks'],
    ];
    for (const table of tables.flat()) await runner.dropTable(table);
  }
}

async function createCore(schema: SchemaBuilder): Promise<void> {
  const { id, integer, text } = schema;
  await schema.createTable('locks', { name: primary(schema.string(64)) });
  await schema.createTable('settings', { name: primary(schema.string(64)), value: text, updated_at: integer });
  await schema.createTable(
    'audit_log',
    {
      id,
      host_id: nullable(integer),
      action: schema.string(64),
      details: nullable(text),
      created_at: integer,
    },
    { indices: [{ name: 'audit_log_by_action', columnNames: ['action', 'id'] }] },
  );
  await schema.createTable('jobs', {
    name: primary(schema.string(64)),
    due_at: integer,
    leased_until: integer,
    failures: integer,
  });
  await schema.createTable('admin_sessions', {
    id,
    secret_hash: unique(schema.string(64)),
    link_id: unique(nullable(schema.string(64))),
    created_at: integer,
    expires_at: integer,
  });
  await schema.createTable('auth_versions', {
    id,
    last_refresh: schema.string(64),
    digest: schema.string(64),
    sealed_body: text,
    source_host_id: nullable(integer),
    created_at: integer,
  });
}

async function createHosts(schema: SchemaBuilder): Promise<void> {
  const { id, integer, text, flag } = schema;
  await schema.createTable('hosts', {
    id,
    fqdn: schema.string(255),
    folded_fqdn: unique(schema.string(512)),
    key_hash: unique(schema.string(64)),
    sealed_key: text,
    ip: nullable(schema.string(64)),
    allow_roaming_ips: flag,
    force_ipv4: flag,
    secure: flag,
    vip: flag,
    insecure_enabled_until: nullable(integer),
    insecure_window_minutes: nullable(integer),
    client_version_override: nullable(schema.string(64)),
    model_override: nullable(schema.string(190)),
    reasoning_effort_override: nullable(schema.string(64)),
    client_version: nullable(schema.string(64)),
    wrapper_version: nullable(schema.string(64)),
    last_refresh: nullable(schema.string(64)),
    recent_digests: schema.string(255),
    api_calls: integer,
    last_seen_at: nullable(integer),
    created_at: integer,
    updated_at: integer,
  });
  await schema.createTable('revoked_keys', { key_hash: primary(schema.string(64)) });
  await schema.createTable(
    'host_users',
    {
      host_id: primary(integer),
      username: primary(schema.string(255)),
      hostname: nullable(schema.string(255)),
      first_seen: integer,
      last_seen: integer,
    },
    OWNED_BY_HOST,
  );
  await schema.createTable(
    'install_tokens',
    {
      host_id: primary(integer),
      token_hash: unique(schema.string(64)),
      base_url: text,
      expires_at: integer,
      used_at: nullable(integer),
    },
    OWNED_BY_HOST,
  );
}

// Usage outlives its host, so these tables hold the host's name and no foreign key.
async function createUsage(schema: SchemaBuilder): Promise<void> {
  const { id, integer, text } = schema;
  const fqdn = schema.string(255);
  const label = schema.string(190);
  const day = primary(schema.string(10));
  const counts = ['total', 'input', 'output', 'cached', 'cache_write', 'reasoning'];
  const reported = Object.fromEntries([...counts, 'cost'].map((name) => [name, nullable(integer)]));
  const sums = Object.fromEntries(
    [...counts, 'input_cost', 'cached_cost', 'output_cost', 'events', 'unpriced_events'].map((name) => [name, integer]),
  );

  await schema.createTable(
    'usage_ingests',
    {
      id,
      host_id: integer,
      fqdn,
      client_ip: nullable(schema.string(64)),
      entries: integer,
      ...reported,
      payload: text,
      created_at: integer,
    },
    { indices: [{ name: 'usage_ingests_by_host', columnNames: ['host_id', 'id'] }] },
  );
  await schema.createTable(
    'usage_entries',
    {
      id,
      ingest_id: integer,
      host_id: integer,
      fqdn,
      model: nullable(label),
      service_tier: nullable(label),
      thread_id: nullable(label),
      line: nullable(text),
      ...reported,
      occurred_at: integer,
      created_at: integer,
    },
    {
      indices: [
        { name: 'usage_entries_by_host', columnNames: ['host_id', 'id'] },
        { name: 'usage_entries_by_time', columnNames: ['occurred_at'] },
        { name: 'usage_entries_by_cost', columnNames: ['cost', 'id'] },
      ],
    },
  );
  await schema.createTable('usage_receipts', { id: primary(label) });
  await schema.createTable('usage_fleet_days', { day, model: primary(label), ...sums });
  await schema.createTable(
    'usage_host_days',
    { host_id: primary(integer), day, model: primary(label), fqdn, ...sums },
    { indices: [{ name: 'usage_host_days_by_day', columnNames: ['day'] }] },
  );
  await schema.createTable('usage_host_totals', { host_id: primary(integer), fqdn, ...sums });
}
