/** Tells the user something, in whole sentences. */
export type Notify = (message: string) => void;

/** What the system's codes mean for a file, and what to do. */
const FILE_PROBLEMS: Record<string, string | undefined> = {
  EROFS: 'is on a read-only file system. Make it writable, or set CODEX_HOME to a folder that is',
  EBUSY: 'is mounted as a single file, which cannot be replaced. Mount its whole folder instead',
  EACCES: 'is closed to this user. Check the owner and the permissions of it and its folder',
  EPERM: 'may not be changed by this user. Check the owner and the attributes of it and its folder',
  ENOSPC: 'cannot be written, because its disk is full. Make room there',
  EDQUOT: "cannot be written, because this user's disk quota is used up. Make room there",
};

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error).replace(/\.$/, '');
  const { code = '', path, syscall = '' } = error as NodeJS.ErrnoException;
  const problem = path && !syscall.startsWith('spawn') && FILE_PROBLEMS[code];
  return problem ? `${path} ${problem}` : error.message.replace(/\.$/, '');
}

/** For a step whose failure must not stop the others. Resolves to whether it went well: it neither threw nor gave false. */
export async function attempt(notify: Notify, consequence: string, step: () => unknown): Promise<boolean> {
  try {
    return (await step()) !== false;
  } catch (error) {
    notify(`${messageOf(error)}. ${consequence}.`);
    return false;
  }
}
