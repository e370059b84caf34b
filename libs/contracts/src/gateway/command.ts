const SHELL = /^(?:\S*\/)?(?:ba|z|da)?sh -l?c (?:'([^']*)'|"([^"\\$`]*)"|([\w./-]+))$/;

/** The command without the shell that Codex wraps it in, where that can be taken off with nothing lost. */
export function commandOf({ command }: { command?: string | null }): string {
  const [, single, double, bare] = SHELL.exec(command ?? '') ?? [];
  return single ?? double ?? bare ?? command ?? '';
}
