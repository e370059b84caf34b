import type { CommandLine } from '@codex-fleet/codex';
export const serviceTierOf = (_home: string, line: CommandLine): string | undefined =>
  /service_tier="?(\w+)/.exec(line.args.join(' '))?.[1];
export const workingFolderOf = (_line: CommandLine): string => process.cwd();
