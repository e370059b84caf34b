import { shellQuote } from '@codex-fleet/util/shell-quote';

export const SHELL_SCRIPT = 'text/x-shellscript; charset=utf-8';

/** What goes to `bash` in place of the installer. */
export const failingScript = (message: string): string =>
  `#!/bin/sh\nprintf '%s\\n' ${shellQuote(`cdx: ${message}`)} >&2\nexit 1\n`;

/** Gives each `NAME=''` line of a script its value. */
export const fillIn = (script: string, values: Record<string, string>): string =>
  script.replace(/^([A-Z_0-9]+)=''$/gm, (_line, name: string) => `${name}=${shellQuote(values[name] ?? '')}`);
