import type { EnrolledHost } from '@codex-fleet/testing';
import type { Scene } from '../src/scene';

const AGENTS = [
  '# Working here',
  '',
  '- Run the tests before you say that something is done.',
  '- Keep each commit to one change.',
  '',
].join('\n');

const COMMANDS = {
  'review.md':
    '---\ndescription: Review the current changes\nargument-hint: [focus]\n---\nReview the diff. Look hardest at $ARGUMENTS.\n',
  'release-notes.md':
    '---\ndescription: Draft release notes\n---\nSummarise the commits since the last tag, for users.\n',
};

const MEMORIES = [
  {
    id: 'flaky-upload-test',
    content: 'The upload test fails when the clock crosses midnight. Rerun it before debugging.',
    tags: ['ci', 'tests'],
  },
  {
    id: 'staging-deploys',
    content: 'Staging deploys from the release branch, and needs the migration job to finish first.',
    tags: ['deploy'],
  },
  {
    id: 'gpu-driver',
    content: 'Training needs the pinned driver. Do not upgrade the kernel without it.',
    tags: ['gpu', 'ops'],
  },
];

export async function addDocuments(scene: Scene, hosts: Pick<EnrolledHost, 'call'>[]): Promise<void> {
  const settings = { model: 'gpt-6.2-sol', approval_policy: 'on-request', sandbox_mode: 'workspace-write' };
  await scene.set('config/store', { settings });
  await scene.set('config/store', {
    settings: { ...settings, model_reasoning_effort: 'high', profiles: [{ name: 'quick', model: 'gpt-6-luna' }] },
  });
  for (const content of [AGENTS, `${AGENTS}- Never push to \`main\`.\n`]) await scene.set('agents/store', { content });
  for (const [filename, prompt] of Object.entries(COMMANDS))
    await scene.set('slash-commands/store', { filename, prompt });
  for (const [index, memory] of MEMORIES.entries())
    await hosts[index + 2]?.call('POST /mcp', {
      jsonrpc: '2.0',
      id: 1,
      method: 'tools/call',
      params: { name: 'memory_store', arguments: memory },
    });
}
