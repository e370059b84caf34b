import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { snakeKeys } from './snake-keys';

it("has the types that the pinned Codex's generator gives", () => {
  const generator = join(__dirname, '../../../tools/generate-protocol.mjs');
  const { status, stderr } = spawnSync(process.execPath, [generator, '--check'], { encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

it("renames Codex's keys, but not values, the names in a map, or anybody else's keys", () => {
  const foreign = JSON.parse('{"searchTerm":[{"__proto__":1}]}');
  expect(
    snakeKeys({
      threadId: 'inProgress',
      items: [{ exitCode: null, arguments: foreign }],
      rateLimitsByLimitId: { codexOther: { usedPercent: 1 } },
    }),
  ).toEqual({
    thread_id: 'inProgress',
    items: [{ exit_code: null, arguments: foreign }],
    rate_limits_by_limit_id: { codexOther: { used_percent: 1 } },
  });
});
