import { MustBe, Optional } from '@codex-fleet/backend/fields';
import { USAGE_LABEL } from '@codex-fleet/contracts';
import { applyDecorators } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { withoutReceipt } from './receipts';

// A host names some entries that the fleet has acknowledged. If one is unknown, the fleet has lost usage, as in a restore.

const MAX_IDS = 16;

const areIds = (value: unknown) =>
  Array.isArray(value) &&
  value.length <= MAX_IDS &&
  value.every((id) => typeof id === 'string' && USAGE_LABEL.test(id));

export const AreUsageIds = () =>
  applyDecorators(Optional(), MustBe(`a list of at most ${MAX_IDS} ids`, areIds, { type: [String] }));

export const isAnyMissing = async (manager: EntityManager, ids: string[] | undefined): Promise<boolean | undefined> =>
  ids && (await withoutReceipt(manager, ids)).size > 0;
