import type { WrapperSettings } from '@codex-fleet/contracts';
import {
  authorityBehindPin,
  FleetClient,
  FleetRefused,
  isUnencrypted,
  networkOf,
  withSettings,
} from '@codex-fleet/host';
import { KEY_PIN } from '@codex-fleet/util/key-pin';
import { parseBaseUrl } from '@codex-fleet/util/url';
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { ExitStatus } from '../process/exit-status';
import type { Context } from '../runtime/context';
import { moveTo } from '../runtime/moving';
import { replaceSelf } from '../runtime/self-update';
import { UsageError } from './command';

const USAGE = 'Usage: cdx --move-to URL [--pin PIN] [--allow-http]';

function readArguments(args: string[]) {
  try {
    const options = { pin: { type: 'string' }, 'allow-http': { type: 'boolean' } } as const;
    return parseArgs({ args, options, allowPositionals: true });
  } catch {
    throw new UsageError(USAGE);
  }
}

async function settingsFor({ settings, network }: Context, args: string[]): Promise<WrapperSettings> {
  const { values, positionals } = readArguments(args);
  const { pin } = values;
  const baseUrl = positionals.length === 1 && parseBaseUrl(String(positionals[0]));
  if (!baseUrl) throw new UsageError(`Give the fleet's new address, such as https://192.168.1.5:8443. ${USAGE}`);
  if (pin !== undefined && !(KEY_PIN.test(pin) && baseUrl.startsWith('https:')))
    throw new UsageError(
      "--pin goes with an https address, and starts with sha256//. Copy the command from the console's settings",
    );
  if (isUnencrypted(new URL(baseUrl)) && !values['allow-http'])
    throw new UsageError(
      "Over http the login and this host's key travel in clear. If the network encrypts, add --allow-http",
    );
  const authority = pin ? await authorityBehindPin(baseUrl, pin, network) : settings.authority;
  return { ...settings, baseUrl, authority, isPinned: pin ? true : undefined };
}

/** Points this cdx at another address of its fleet. The key goes there only once the fleet has been recognised. */
export async function move(context: Context, args: string[]): Promise<ExitStatus> {
  const { env, self, terminal } = context;
  const settings = await settingsFor(context, args);
  const { baseUrl, apiKey } = settings;
  const client = new FleetClient({ baseUrl, apiKey, ...networkOf(env, settings) });
  // Only once the new cdx is written, because this call may bind the key to another IP address.
  const arrive = () =>
    client.announceArrival(baseUrl).then(
      () => true,
      (error: unknown) => {
        if (error instanceof FleetRefused && error.code === 'ip_mismatch') return false;
        throw error;
      },
    );
  const settle = () => replaceSelf(self, withSettings(readFileSync(self), settings), arrive);
  const isAdmitted = await moveTo(context, settings, settle).catch((error: unknown) => {
    if (settings.isPinned || !/certificate/i.test(String(error))) throw error;
    throw new Error(`${(error as Error).message}. Copy the whole command, with --pin, from the console's settings`);
  });
  if (isAdmitted) terminal.info(`This host now uses the fleet at ${baseUrl}.`);
  else
    terminal.error(
      `This host now uses the fleet at ${baseUrl}, which sees it at another IP address than before. An admin must choose "Allow this address" on the console's overview.`,
    );
  return { code: isAdmitted ? 0 : 1 };
}
