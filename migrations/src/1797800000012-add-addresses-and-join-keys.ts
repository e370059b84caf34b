import type { MigrationInterface, QueryRunner } from 'typeorm';
import { nullable, primary, SchemaBuilder, unique } from './schema-builder';

const HOST_TEXTS = { refused_ip: 64, server_url: 512, moving_to: 512 };
const HOST_NUMBERS = ['join_key_id', 'refused_at', 'rebind_until'];
const HOST_INDICES = [
  { name: 'hosts_by_lifetime', columnNames: ['ephemeral', 'updated_at'] },
  { name: 'hosts_by_join_key', columnNames: ['join_key_id'] },
];

export class AddAddressesAndJoinKeys implements MigrationInterface {
  name = 'AddAddressesAndJoinKeys1797800000012';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    const { id, integer, text, flag } = schema;
    await schema.createTable('addresses', {
      id,
      url: unique(schema.string(300)),
      listens_on: nullable(schema.string(64)),
      served_at: nullable(integer),
      created_at: integer,
    });
    await schema.createTable('authority', { id: primary(integer), certificate: text, sealed_keys: text });
    await schema.createTable('join_keys', {
      id,
      name: schema.string(255),
      key_hash: unique(schema.string(64)),
      ephemeral: flag,
      uses: integer,
      max_uses: nullable(integer),
      expires_at: integer,
      revoked_at: nullable(integer),
      created_at: integer,
    });
    for (const [column, length] of Object.entries(HOST_TEXTS)) await schema.addColumn('hosts', column, length);
    for (const column of HOST_NUMBERS) await schema.addIntegerColumn('hosts', column);
    await schema.addFlagColumn('hosts', 'ephemeral');
    for (const index of HOST_INDICES) await schema.addIndex('hosts', index);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const { name } of HOST_INDICES) await runner.dropIndex('hosts', name);
    for (const column of [...Object.keys(HOST_TEXTS), ...HOST_NUMBERS, 'ephemeral'])
      await runner.query(`ALTER TABLE hosts DROP COLUMN ${column}`);
    for (const table of ['join_keys', 'authority', 'addresses']) await runner.dropTable(table);
  }
}
