import { attempt, FleetRefused } from '@codex-fleet/host';
import { explain } from '../launch/remedies';
import { type ExitStatus, exitStatusFor } from '../process/exit-status';
import { print, stripControlCharacters } from '../process/terminal';
import type { Context } from '../runtime/context';

const NAME_IS_TAKEN = 'The fleet has another prompt of that name. Rename yours, or change that one in the console';

/** Gives prompts to the fleet, or with none named, lists those that are private. */
export async function publish({ fleet, terminal }: Context, prompts: string[]): Promise<ExitStatus> {
  const { publisher } = fleet.documents;
  if (prompts.length === 0) {
    const names = publisher.privateNames();
    for (const name of names) print(stripControlCharacters(name));
    terminal.info(names.length > 0 ? 'To give one to every host, run: cdx publish NAME' : 'No prompt here is private.');
    return { code: 0 };
  }
  let wentWell = true;
  for (const prompt of prompts) {
    const isDone = await attempt(terminal.error, `${prompt} is not published`, async () => {
      const { filename } = await publisher.publish(fleet.client, prompt).catch((error: unknown) => {
        throw new Error(error instanceof FleetRefused && error.status === 409 ? NAME_IS_TAKEN : explain(error));
      });
      terminal.info(`Published ${filename}. Every host gets it at its next sync.`);
    });
    wentWell &&= isDone;
  }
  return exitStatusFor(wentWell);
}
