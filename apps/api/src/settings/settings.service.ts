import { Injectable } from '@nestjs/common';
import { Cached } from '../common/cached';
import { Database } from '../database/database';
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

  /** Saves the value unless there is one, and returns whichever stands. Servers that start together agree on it. */
  async establish<Value>({ name }: SettingKey<Value | null>, value: Value): Promise<Value> {
    const standing = await this.database.write(async ({ manager }) => {
      const existing = await manager.findOneBy(Setting, { name });
      if (existing) return JSON.parse(existing.value) as Value;
      await manager.insert(Setting, { name, value: JSON.stringify(value), updatedAt: Date.now() });
      return value;
    });
    this.saved.forget();
    return standing;
  }
}
