/** Tells the user something, in whole sentences. */
export type Notify = (message: string) => void;

export const messageOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');

/** For a step whose failure must not stop the others. Resolves to whether it went well: it neither threw nor gave false. */
export async function attempt(notify: Notify, consequence: string, step: () => unknown): Promise<boolean> {
  try {
    return (await step()) !== false;
  } catch (error) {
    notify(`${messageOf(error)}. ${consequence}.`);
    return false;
  }
}
