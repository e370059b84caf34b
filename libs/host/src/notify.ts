/** Tells the user something, in whole sentences. */
export type Notify = (message: string) => void;

export const messageOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).replace(/\.$/, '');

/** For a step whose failure must not stop the others. Resolves to whether it went well. */
export async function attempt(notify: Notify, consequence: string, step: () => unknown): Promise<boolean> {
  try {
    await step();
    return true;
  } catch (error) {
    notify(`${messageOf(error)}. ${consequence}.`);
    return false;
  }
}
