import { chatGptLogin } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE } from './start-api';

/** Puts something of every kind into a fleet, and returns a host's key. */
export async function fillFleet(api, login = chatGptLogin()) {
  await api.post('/admin/auth/upload', { auth: login });
  await api.post('/admin/agents/store', { content: 'Be brief.' });
  await api.post('/admin/agents/store', { content: 'Sei höflich. 🙂\r\n' });
  await api.post('/admin/config/store', {
    settings: { model: 'gpt-5.5', custom_toml: 'mcp_token = "planted-in-config"' },
  });
  await api.post('/admin/slash-commands/store', { filename: 'Review.md', prompt: "It's \\ a review" });
  await api.post('/admin/quota-mode', { hard_fail: false, limit_percent: 80 });
  await api.post('/admin/prices', { model: 'own-model', input: 1, output: 2 });
  await api.post('/admin/webhooks', { url: 'http://127.0.0.1:1/planted-in-webhook', format: 'slack' });
  const [host, removed] = [
    await api.register({ fqdn: 'Zoë.test', vip: true }),
    await api.register({ fqdn: 'gone.test' }),
  ];
  await host.call('POST /auth', { ...EMPTY_RETRIEVE, client_version: '0.177.3' });
  await host.call('POST /host/users', { username: 'zoë', hostname: 'box' });
  await host.call('POST /mcp/memories/store', { id: 'Note', content: 'Staging needs 迁移 first', tags: ['Ops'] });
  await host.call('POST /usage', { usages: [{ id: 'r-1', model: 'own-model', input: 3e9, output: 5 }, { input: 7 }] });
  await removed.call('POST /usage', { model: 'unpriced', input: 11 });
  await api.admin(`DELETE /admin/hosts/${removed.id}`);
  const { join_key } = await api.post('/admin/join-keys', { name: 'CI', ephemeral: true, max_uses: 5 });
  const job = (await api.anonymous('POST /join', { name: 'job' }, { 'x-join-key': join_key.key })).data;
  await api.withKey(job.api_key)('POST /usage', { model: 'own-model', input: 13 });
  await api.admin(`DELETE /admin/join-keys/${join_key.id}?remove_hosts=1`);
  // Leaves the authority, and no address that a later test would open.
  const { address } = await api.post('/admin/addresses', { address: '127.0.0.1:0' });
  await api.admin(`DELETE /admin/addresses/${address.id}`);
  return { key: host.key, revokedKey: removed.key };
}

const VIEWS = [
  'hosts',
  'hosts/1/auth?include_body=1',
  'login/history',
  'agents',
  'agents/history',
  'document-versions/1',
  'config',
  'slash-commands/Review.md',
  'quota-mode',
  'webhooks',
  'mcp/memories?q=迁移',
  'usage',
  'usage/ingests',
  'usage/breakdown?by=host',
  'usage/breakdown?by=model',
  'logs?action=register',
];

/** What an admin sees of it. A memory's score is the database's own. */
export async function viewsOf(api) {
  const views = {};
  for (const view of VIEWS) views[view] = (await api.admin(`GET /admin/${encodeURI(view)}`)).data;
  views.prices = (await api.get('/admin/prices')).prices.filter(({ source }) => source === 'admin');
  views.installation = (await api.anonymous('GET /versions')).data.installation_id;
  return JSON.parse(JSON.stringify(views, (name, value) => (name === 'score' ? undefined : value)));
}
