import type { WrapperSettings } from '@codex-fleet/contracts';
import { FleetClient, isRevocation, messageOf, networkOf, withSettings } from '@codex-fleet/host';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Context } from './context';
import { replaceSelf } from './self-update';

/** An ephemeral host is removed over lunch, or during a long build. Resolves to its new settings if that has happened. */
export async function rejoinIfRemoved(context: Context, joinKey: string): Promise<WrapperSettings | undefined> {
  const { env, fleet, self, settings, terminal } = context;
  if (!(await fleet.client.describeWrapper().then(() => false, isRevocation))) return undefined;
  try {
    const client = new FleetClient({ baseUrl: settings.baseUrl, ...networkOf(env, settings) });
    const { fqdn, api_key: apiKey } = await client.join(joinKey, env.CDX_NAME || hostname());
    const rejoined = { ...settings, apiKey, fqdn };
    await replaceSelf(self, withSettings(readFileSync(self), rejoined));
    terminal.info(`The fleet had removed this ephemeral host, so it has joined again, as ${fqdn}.`);
    return rejoined;
  } catch (error) {
    terminal.error(`This host could not join the fleet again: ${messageOf(error)}.`);
    return undefined;
  }
}
