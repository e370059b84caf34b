import { Teardown } from '@codex-fleet/testing';
import { Scene } from '../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, openAi, machine, host;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  openAi = scene.openAi;
  machine = scene.machine();
  await scene.upload(openAi.signIn());
  host = await scene.enrol(machine);
});

/** Leaves the machine with no config but what cdx fetches. */
async function useFleetConfig(settings) {
  const { warnings } = await scene.set('config/store', { settings: { ...settings, custom_toml: openAi.configToml } });
  expect(warnings).toEqual([]);
  machine.write('config.toml', '');
  await machine.cdx('sync');
}

it.each([
  ['cdx', 'server/discover', []],
  ['http', 'initialize', []],
  ['http', 'server/discover', ['--enable', 'mcp_2026_07_28']],
])('lets real Codex store a memory and find it in the next run, by %s after %s', async (server, greeting, options) => {
  await useFleetConfig({});
  const entry = `url = "${scene.fleet.url}/mcp"\nhttp_headers = { Authorization = "Bearer ${host.key}" }`;
  if (server === 'http') machine.write('config.toml', `${machine.read('config.toml')}\n[mcp_servers.http]\n${entry}\n`);
  const flags = [...options, '-c', `mcp_servers.cdx.enabled=${server === 'cdx'}`];
  const tool = (name, input) => ({ tool: { server, name, arguments: input } });
  openAi.script(
    tool('memory_store', { id: 'deploy', content: 'ticket-123 needs the blue cluster', tags: ['ops'] }),
    {},
  );
  expect((await machine.exec(...flags, 'remember this')).code).toBe(0);
  expect((await host.call('POST /mcp/memories/retrieve', { id: 'deploy' })).data.memory).toMatchObject({
    tags: ['ops'],
  });

  openAi.script(tool('memory_search', { query: 'ticket-123' }), {});
  expect((await machine.exec(...flags, 'what do you know?')).code).toBe(0);
  const [asked, answered] = openAi.modelRequests.slice(-2).map((request) => JSON.stringify(request.input));
  expect([asked.includes('blue cluster'), answered.includes('blue cluster')]).toEqual([false, true]);
  const { logs } = (await scene.fleet.admin('GET /admin/mcp/logs')).data;
  expect(logs.filter(({ success }) => !success)).toEqual([]);
  expect(new Set(logs.map(({ method }) => method).filter((method) => /^(initialize|server)/.test(method)))).toEqual(
    new Set([greeting]),
  );
  expect(openAi.proxy.refused).toEqual([]);
});

it("renders today's keys so that real Codex accepts them strictly, and acts on them", async () => {
  await useFleetConfig({
    model: 'gpt-6.2-sol',
    model_reasoning_effort: 'xhigh',
    model_reasoning_summary: 'none',
    model_verbosity: 'low',
    model_context_window: '200,000',
    approval_policy: { granular: { sandbox_approval: true, rules: true, mcp_elicitations: false } },
    sandbox_mode: 'workspace-write',
    web_search: 'disabled',
    service_tier: 'fast',
    developer_instructions: 'Say "hi".\nThen stop.',
    sandbox_workspace_write: { exclude_slash_tmp: true, writable_roots: machine.home },
    shell_environment_policy: { inherit: 'core', set: { CI: '1' }, exclude: ['AWS_*'] },
    mcp_servers: [
      {
        name: 'docs',
        command: 'true',
        args: ['-x', '-x'],
        env: { A: 'b' },
        enabled: false,
        default_tools_approval_mode: 'approve',
      },
    ],
    otel: { environment: 'test' },
  });
  expect(await machine.shell('codex app-server --strict-config')).toMatchObject({ code: 0 });

  await machine.exec('hello');
  expect(openAi.modelRequests).toMatchObject([
    { model: 'gpt-6.2-sol', service_tier: 'priority', reasoning: { effort: 'xhigh' } },
  ]);
  expect(JSON.stringify(openAi.modelRequests)).toContain('Say \\"hi\\".\\nThen stop.');
});

it("has cdx apply a host's model and effort, unless the user chooses", async () => {
  await scene.fleet.admin(`POST /admin/hosts/${host.id}/model`, {
    model_override: 'gpt-6-luna',
    reasoning_effort_override: 'high',
  });
  await machine.exec('hello');
  await machine.exec('--model', 'gpt-6-sol', 'hello');
  await machine.exec('-c', 'model_reasoning_effort="low"', 'hello');
  expect(openAi.modelRequests.map(({ model, reasoning }) => [model, reasoning.effort])).toEqual([
    ['gpt-6-luna', 'high'],
    ['gpt-6-sol', 'high'],
    ['gpt-6-luna', 'low'],
  ]);
});
