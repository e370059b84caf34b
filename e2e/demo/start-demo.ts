import { FakeService, type Teardown } from '@codex-fleet/testing';
import { setTimeout as sleep } from 'node:timers/promises';
import { Scene } from '../src/scene';
import { DAY, generateRuns, type Run } from './activity';
import { backdate } from './backdate';
import { addDocuments } from './documents';
import { CODEX_VERSION, enrolHosts } from './hosts';
import { startServices } from './services';

const BANNER =
  'This is a demo. All of its data is generated, and its OpenAI is a fake, so do not enrol a real machine.';
const APPROVAL_DELAY_MS = 5000;

function dailyTokensOf(runs: Run[]): { start_date: string; tokens: number }[] {
  const days = new Map<string, number>();
  for (const { at, usages } of runs) {
    const day = new Date(at).toISOString().slice(0, 10);
    days.set(
      day,
      usages.reduce((sum, { input, cached, output }) => sum + input + cached + output, days.get(day) ?? 0),
    );
  }
  // A tenth more, for what the account used outside the fleet.
  return [...days].map(([start_date, tokens]) => ({ start_date, tokens: Math.round(tokens * 1.1) }));
}

/** A scratch server with 60 days of history. Nothing that it starts can reach beyond loopback. */
export async function startDemo(teardown: Teardown, port = '0'): Promise<Scene> {
  const github = await FakeService.start(teardown, { body: { tag_name: `rust-v${CODEX_VERSION}` } });
  const scene = await Scene.start(teardown, {
    PORT: port,
    CONSOLE_BANNER: BANNER,
    CODEX_RELEASES_URL: github.url,
    TRUSTED_PROXIES: '127.0.0.1',
  });
  const { accounts, chatGpt, signInService } = scene.openAi;
  const runs = generateRuns(Date.now());
  accounts.accessLifetime = (10 * DAY) / 1000;
  chatGpt.dailyTokens = dailyTokensOf(runs);
  chatGpt.credits = 250;
  chatGpt.budget = { used: 1840, limit: 5000 };
  chatGpt.modelQuota = { 'gpt-reserve': 22 };
  signInService.deviceApproval = { user: 'demo' };
  signInService.beforeApproval = () => sleep(APPROVAL_DELAY_MS);
  await scene.upload(accounts.signIn({ user: 'demo' }));
  await scene.set('runner/run', { refresh: true });

  const hosts = await enrolHosts(scene);
  for (const { host, usages } of runs) await hosts[host]?.call('POST /usage', { usages });
  await addDocuments(scene, hosts);
  await scene.set('quota-mode', { hard_fail: true, limit_percent: 95, use_credits: true });
  const webhook = await FakeService.start(teardown, { body: 'ok' });
  await scene.set('webhooks', { url: webhook.url, format: 'slack' });
  await backdate(scene, runs);
  await startServices(teardown, scene.fleet.url, hosts);
  return scene;
}
