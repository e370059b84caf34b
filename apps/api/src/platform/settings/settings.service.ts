import { Cached } from '@codex-fleet/util/cached';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import { Setting } from './setting.entity';

/** A setting's name, and its value until one is saved. The module that owns a setting declares it. */
export interface SettingKey<Value> {
  name: string;
  fallback: Value;
}

@Injectable()
export class SettingsService {
  private readonly saved = new Cached(500, async () => {
    const rows = await this.database.reader.find(Setting);
    return new Map(rows.map(({ name, value }): [string, unknown] => [name, JSON.parse(value)]));
  });

  constructor(private readonly database: Database) {}

  async get<Value>({ name, fallback }: SettingKey<Value>): Promise<Value> {
    const saved = await this.saved.get();
    return saved.has(name) ? (saved.get(name) as Value) : fallback;
  }

  /** As the transaction sees it, where half a second's delay would not do. */
  async within<Value>({ manager }: Transaction, { name, fallback }: SettingKey<Value>): Promise<Value> {
    const existing = await manager.findOneBy(Setting, { name });
    return existing ? (JSON.parse(existing.value) as Value) : fallback;
  }

  /** Reads and writes in one step, so that servers do not undo each other's changes. */
  async update<Value>(
    tx: Transaction,
    { name, fallback }: SettingKey<Value>,
    change: (saved: Value) => Value,
  ): Promise<Value> {
    await tx.lock('settings');
    const value = change(await this.within(tx, { name, fallback }));
    await tx.manager.upsert(Setting, { name, value: JSON.stringify(value), updatedAt: Date.now() }, ['name']);
    tx.afterCommit(() => this.saved.forget());
    return value;
  }

  /** Saves the text unless there is one, and returns whichever stands. Servers that start together agree on it. */
  async establish(key: SettingKey<string | null>, text: string): Promise<string> {
    return (await this.database.write((tx) => this.update(tx, key, (saved) => saved ?? text))) ?? text;
  }
}
