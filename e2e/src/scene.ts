import type { AuthResponse, OverviewResponse } from '@codex-fleet/contracts';
import { type Bill, type EnrolledHost, FakeOpenAi, type Teardown } from '@codex-fleet/testing';
import { Fleet } from './fleet';
import { Machine } from './machine';

/** The fake OpenAI and a fleet, with shorthands for what most tests do with them. */
export class Scene {
  private constructor(
    private readonly teardown: Teardown,
    readonly openAi: FakeOpenAi,
    public fleet: Fleet,
  ) {}

  static async start(teardown: Teardown, env = {}, ...flags: string[]): Promise<Scene> {
    const openAi = await FakeOpenAi.start(teardown);
    return new Scene(teardown, openAi, await Fleet.start(teardown, openAi, env, ...flags));
  }

  machine(): Machine {
    return new Machine(this.teardown, this.openAi);
  }

  async upload(auth: object): Promise<void> {
    await this.set('auth/upload', { auth });
  }

  /** An admin's POST, which must succeed. */
  async set(path: string, body?: object): Promise<unknown> {
    const { status, text, data } = await this.fleet.admin(`POST /admin/${path}`, body);
    if (status !== 200) throw new Error(`${path} failed: ${text}`);
    return data;
  }

  /** Registers the machine and runs its install command. */
  async enrol(machine: Machine, fields = {}, through = this.fleet): Promise<EnrolledHost & { output: string }> {
    const host = await through.register(fields);
    const { code, stderr } = await machine.shell(host.installer.command);
    if (code !== 0) throw new Error(`The installer failed: ${stderr}`);
    return { ...host, output: stderr };
  }

  /** The login that a new host would be given. */
  async fleetLogin(): Promise<unknown> {
    const probe = await this.fleet.register();
    const { data } = await probe.call('POST /auth', { last_refresh: '2000-01-01T00:00:00Z', digest: '0'.repeat(64) });
    return (data as AuthResponse).auth;
  }

  async counted(): Promise<OverviewResponse['tokens']> {
    return ((await this.fleet.admin('GET /admin/overview')).data as OverviewResponse).tokens;
  }

  /** What the fake has billed, from its `skip`th response on, in the fleet's terms. */
  billed(skip = 0): Record<'events' | 'input' | 'cached' | 'cache_write' | 'output' | 'reasoning', number> {
    const bills = this.openAi.billed.filter(({ isTitle }) => !isTitle).slice(skip);
    const sum = (count: (bill: Bill) => number) => bills.reduce((total, bill) => total + count(bill), 0);
    return {
      events: bills.length,
      input: sum((bill) => bill.input - bill.cached),
      cached: sum((bill) => bill.cached),
      cache_write: sum((bill) => bill.cacheWrite),
      output: sum((bill) => bill.output),
      reasoning: sum((bill) => bill.reasoning),
    };
  }
}
