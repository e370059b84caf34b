import type { WrapperSettings } from '@codex-fleet/contracts';
import { FleetClient, networkOf } from '@codex-fleet/host';
import type { Context } from './context';

/** The old address is often gone by now. */
const OLD_ADDRESS_MS = 3000;

/**
 * Runs `settle`, which may send the key to the new address, only if this fleet answers there.
 * The old address is told first, so that the key may be used from another IP address.
 */
export async function moveTo<Result>(
  context: Context,
  moved: WrapperSettings,
  settle: () => Promise<Result>,
): Promise<Result> {
  const { env, fleet, settings } = context;
  const { baseUrl } = moved;
  const { installation_id } = await new FleetClient({ baseUrl, ...networkOf(env, moved) }).versions();
  if (installation_id !== settings.installationId) throw new Error(`The server at ${baseUrl} is another fleet's`);
  const announce = (url: string) => fleet.client.announceMove(url, OLD_ADDRESS_MS).catch(() => undefined);
  await announce(baseUrl);
  try {
    return await settle();
  } catch (error) {
    await announce(settings.baseUrl);
    throw error;
  }
}
