// The main job on the bundled Codex, or on those that `npm run test:codex` has installed.
import { CODEX_SINCE, codexCan, listRollouts, oldCodexWarning } from '@codex-fleet/codex';
import { REPO_ROOT, Teardown } from '@codex-fleet/testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Gateway } from '../../src/gateway';
import { Scene } from '../../src/scene';

const bundled = {
  version: JSON.parse(readFileSync(join(REPO_ROOT, 'package.json'), 'utf8')).dependencies['@openai/codex'],
  path: join(REPO_ROOT, 'node_modules', '.bin', 'codex'),
};
const CODEXES = process.env.TEST_CODEXES ? JSON.parse(process.env.TEST_CODEXES) : [bundled];

/** USD for a million tokens. Written out here, so that the fleet's sums are held against something other than its own. */
const PRICES = {
  'gpt-5.5': { input: 5, cached: 0.5, output: 30, priority: 2.5, flex: 0.5 },
  'gpt-5.4': { input: 2.5, cached: 0.25, output: 15, priority: 2 },
  'gpt-5.2': { input: 1.75, cached: 0.175, output: 14, priority: 2 },
};

function microdollarsFor({ model, serviceTier, input, cached, output }) {
  const price = PRICES[model];
  const standard = (input - cached) * price.input + cached * price.cached + output * price.output;
  return Math.round(standard * (serviceTier ? price[serviceTier] : 1));
}

describe.each(CODEXES)('Codex $version', ({ version, path }) => {
  const teardown = new Teardown();
  afterAll(teardown.run);

  let scene, openAi, machine, host;
  beforeAll(async () => {
    scene = await Scene.start(teardown);
    openAi = scene.openAi;
    machine = scene.machine();
    machine.useCodex(path);
    await scene.upload(openAi.signIn());
    await scene.set('config/store', { settings: { model: 'gpt-5.4', profiles: [{ name: 'deep', model: 'gpt-5.2' }] } });
    await scene.set('slash-commands/store', { filename: 'ship.md', prompt: 'Deploy to the green cluster.' });
    await scene.set('codex-version', { selection: version });
    host = await scene.enrol(machine);
  });

  let responses = 0;
  /** One run, in which no two responses cost the same. */
  async function run(args, ...answers) {
    const usage = () => ({ input: 50_000 - 1000 * ++responses, cached: 400 * responses, output: 900 - 20 * responses });
    openAi.script(...[...answers, { text: 'Done.' }].map((answer) => ({ usage: usage(), ...answer })));
    const finished = await machine.exec(...args);
    expect(finished).toMatchObject({
      code: 0,
      stdout: 'Done.\n',
      stderr: expect.not.stringContaining('check its login'),
    });
    return finished;
  }
  const lastRequest = () => JSON.stringify(openAi.modelRequests.at(-1));
  const lastBill = () => openAi.billed.at(-1);
  const lastRollout = () => {
    const [last] = listRollouts(machine.codexHome).toSorted((a, b) => b.modifiedAt - a.modifiedAt);
    return readFileSync(last.path, 'utf8');
  };

  /** Follows a step's own test. Each is a result of its own, so that a wrong sum hides nothing else. */
  function itMatchesTheBill() {
    let before, skipped;
    beforeAll(async () => ([before, skipped] = [await scene.counted(), openAi.billed.length]));

    it('is counted as it was billed', async () => {
      const [after, billed] = [await scene.counted(), scene.billed(skipped)];
      expect(billed.events).toBeGreaterThan(0);
      expect(Object.fromEntries(Object.keys(billed).map((key) => [key, after[key] - before[key]]))).toEqual(billed);
    });

    it('costs what was billed', async () => {
      const expected = openAi.billed.slice(skipped).reduce((sum, bill) => sum + microdollarsFor(bill), 0);
      expect(expected).toBeGreaterThan(0);
      expect(Math.round(((await scene.counted()).cost - before.cost) * 1e6)).toBe(expected);
    });
  }

  describe('a first turn', () => {
    it('works', async () => {
      const { stderr } = await run(['the word is quince'], { shell: 'true' });
      expect(stderr).toContain(`Codex v${version}`);
      expect(stderr.includes('the oldest that is supported')).toBe(oldCodexWarning(version) !== undefined);
      expect(lastBill()).toMatchObject({ model: 'gpt-5.4', serviceTier: undefined });
      expect(lastRollout().includes('"token_usage_record"')).toBe(codexCan(version, 'usageRecords'));
    });
    itMatchesTheBill();
  });

  describe('a resume on another model', () => {
    it('works', async () => {
      const resume = ['--model', 'gpt-5.5', 'resume', '--last', 'what was the word?'];
      await run(resume);
      // Some versions start their running total again at a resume. This one begins above where the last ended.
      await run(resume, { shell: 'true', usage: { input: 160_000, cached: 8000, output: 4000, reasoning: 500 } });
      expect([lastBill().model, lastRequest()]).toEqual(['gpt-5.5', expect.stringContaining('quince')]);
    });
    itMatchesTheBill();
  });

  if (codexCan(version, 'renewedToken')) {
    describe('a token that is renewed in mid-turn', () => {
      it('works', async () => {
        const old = machine.login().tokens.access_token;
        const renew = async () => {
          await scene.set('runner/run', { refresh: true });
          await machine.cdx('sync');
          openAi.accounts.reject(old);
        };
        await run(['hello'], { shell: 'true', meanwhile: renew });
        expect(openAi.billed.slice(-2).map(({ bearerToken }) => bearerToken === old)).toEqual([true, false]);
        expect(openAi.oauth).toEqual({ refreshed: 1, refused: 0, revoked: 0 });
      });
      itMatchesTheBill();
    });
  }

  describe('a profile', () => {
    it('works', async () => {
      await run(['--profile', 'deep', 'hello']);
      expect(lastBill().model).toBe('gpt-5.2');
    });
    itMatchesTheBill();
  });

  describe('a memory', () => {
    it('works', async () => {
      await host.call('POST /mcp/memories/store', { id: 'ticket', content: 'ticket-123 needs the blue cluster' });
      const tool = (name, input) => ({ tool: { server: 'cdx', name, arguments: input } });
      await run(
        ['remember'],
        tool('memory_store', { id: 'note', content: 'Fridays are frozen' }),
        tool('memory_search', { query: 'ticket-123' }),
      );
      expect(lastRequest()).toContain('blue cluster');
      expect((await host.call('POST /mcp/memories/retrieve', { id: 'note' })).text).toContain('Fridays are frozen');
    });
    itMatchesTheBill();
  });

  describe('a skill', () => {
    it('works', async () => {
      await run(['$ship web']);
      expect(lastRequest()).toContain('Deploy to the green cluster.');
    });
    itMatchesTheBill();
  });

  describe('the priority tier from the command line', () => {
    it('works', async () => {
      await run(['--model', 'gpt-5.5', '-c', 'service_tier="fast"', 'hello']);
      expect(lastBill()).toMatchObject({ model: 'gpt-5.5', serviceTier: 'priority' });
      expect(lastRollout().includes('"service_tier":"priority"')).toBe(codexCan(version, 'tierInRollout'));
    });
    itMatchesTheBill();
  });

  describe('the priority tier from config.toml', () => {
    it('works', async () => {
      const config = machine.read('config.toml');
      machine.write('config.toml', `service_tier = "fast"\n${config}`);
      await run(['--model', 'gpt-5.5', 'hello']).finally(() => machine.write('config.toml', config));
      expect(lastBill()).toMatchObject({ model: 'gpt-5.5', serviceTier: 'priority' });
    });
    itMatchesTheBill();
  });

  describe('overrides on both sides of a subcommand', () => {
    it('works', async () => {
      await run(['-c', 'model_reasoning_effort="low"', 'hello']);
      await run(['-c', 'model="gpt-5.5"', 'resume', '--last', '-c', 'model_reasoning_effort="low"', 'hello']);
      expect(openAi.billed.slice(-2).map(({ model }) => model)).toEqual(['gpt-5.2', 'gpt-5.5']);
    });
    beforeAll(() => void (machine.env.CODEX_HOST_MODEL = 'gpt-5.2'));
    afterAll(() => void delete machine.env.CODEX_HOST_MODEL);
    itMatchesTheBill();
  });

  describe('a tier that is asked for and may not be sent', () => {
    it('works', async () => {
      const fast = ['-c', 'service_tier="fast"'];
      await run(['--model', 'gpt-5.5', ...fast, '--disable', 'fast_mode', 'hello']);
      expect(lastBill().serviceTier).toBeUndefined();
      await run(['--model', 'gpt-5.5', '-c', 'service_tier="flex"', 'hello']);
      expect(lastBill().serviceTier).toBe(codexCan(version, 'flexTier') ? 'flex' : undefined);
      // A newer Codex names the tier in its rollout even so.
      await run(['--model', 'gpt-5.2', ...(codexCan(version, 'tierInRollout') ? [] : fast), 'hello']);
      expect(lastBill().serviceTier).toBeUndefined();
    });
    itMatchesTheBill();
  });

  it('counts an --ephemeral run, or says beforehand that it cannot', async () => {
    const before = await scene.counted();
    const { stderr } = await run(['--ephemeral', '-c', 'model_reasoning_effort="low"', 'hello']);
    const counted = (await scene.counted()).events - before.events;
    expect([counted, /will not be counted[^]*OpenAI Codex/.test(stderr), stderr.includes('was not counted')]).toEqual(
      codexCan(version, 'usageHook') ? [1, false, false] : [0, true, false],
    );
  });

  it('does not take a review for a failed turn', async () => {
    openAi.script({ text: 'Nothing to mend.' });
    expect(await machine.exec('review', 'look')).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('check its login'),
    });
  });

  it('shows the quota exactly when a provider with no key gets the login', async () => {
    const entry = `{ name = "bare", base_url = "${openAi.url}/v1", request_max_retries = 0, stream_max_retries = 0 }`;
    const { code, stderr } = await machine.exec(
      '-c',
      `model_providers.bare=${entry}`,
      '-c',
      'model_provider="bare"',
      'hello',
    );
    const getsLogin = !codexCan(version, 'keylessProviders');
    expect([code === 0, /^cdx: .* week /m.test(stderr)]).toEqual([getsLogin, getsLogin]);
  });

  // Codex tries again for seconds before it gives up, so the other kind is left to recovery.cdx.spec.ts.
  if (!codexCan(version, 'errorsInRollout')) {
    it('has a token that OpenAI rejects early replaced, though it records no error', async () => {
      const token = () => machine.login().tokens.access_token;
      openAi.accounts.reject(token());
      expect(await machine.exec('hello')).toMatchObject({ code: 1, stderr: expect.stringContaining('sent a new one') });
      expect(openAi.accounts.accountOf(token())).toBe('account-1');

      openAi.script({ refusal: 'Not today.' });
      expect((await machine.exec('hello')).stderr).toContain('this Codex does not record why');
    });
  }

  it('finds no problem with --doctor', async () => {
    expect(await machine.cdx('--doctor')).toMatchObject({ code: 0, stdout: expect.stringContaining('can load') });
  });

  const hasGateway = codexCan(version, 'gateway');
  it(`${hasGateway ? 'has a turn through' : 'is refused by'} the gateway`, async () => {
    machine.env.CODEX_BIN = path;
    const talk = async (gateway) => {
      // One that may write is unloaded and loaded again, which not every Codex does when it is asked.
      const thread = await gateway.client.threads.create({ config_overrides: { sandbox_mode: 'workspace-write' } });
      return (await gateway.talk(thread.thread_id)).at(-1).data.status;
    };
    const outcome = await Gateway.start(machine).then(talk, ({ message }) => message);
    expect(outcome).toContain(hasGateway ? 'success' : `Codex ${CODEX_SINCE.gateway} or later`);
  });
});
