const TAKES_A_VALUE = new Set(
  `-c --config --enable --disable --remote --remote-auth-token-env --env -i --image -m --model --local-provider
   -p --profile -s --sandbox -C --cd --add-dir -a --ask-for-approval`.split(/\s+/),
);
const INTERACTIVE = ['resume', 'fork'];
const BATCH = ['exec', 'e', 'review'];
const SERVING = ['agents', 'app-server', 'cloud', 'mcp-server', 'queue', 'remote-control'];
const HOUSEKEEPING = `a apply archive completion debug delete doctor exec-server features help login logout mcp
  migrate-nfs-db migrate-rollouts plugin sandbox unarchive update`.split(/\s+/);
const COMMANDS = new Set([...INTERACTIVE, ...BATCH, ...SERVING, ...HOUSEKEEPING]);

/** What Codex will make of some arguments. */
export class CommandLine {
  /** Undefined when the TUI starts, with or without a prompt. */
  readonly command: string | undefined;
  /** Where the command's own arguments begin. */
  readonly commandEnd: number;
  private readonly options: string[];

  constructor(readonly args: string[]) {
    this.options = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
    const index = this.options.findIndex((arg, at) => !arg.startsWith('-') && !TAKES_A_VALUE.has(args[at - 1] ?? ''));
    this.command = COMMANDS.has(args[index] ?? '') ? args[index] : undefined;
    this.commandEnd = this.command ? index + 1 : 0;
  }

  has(...names: string[]): boolean {
    const matches = (arg: string, name: string) =>
      arg === name || arg.startsWith(name.startsWith('--') ? `${name}=` : name);
    return this.options.some((arg) => names.some((name) => matches(arg, name)));
  }

  get onlyPrintsHelp(): boolean {
    return this.options.some((arg) => ['-h', '--help', '-V', '--version'].includes(arg));
  }

  get mayCallAModel(): boolean {
    return !this.onlyPrintsHelp && !HOUSEKEEPING.includes(this.command ?? '');
  }

  get isInteractive(): boolean {
    return !this.onlyPrintsHelp && (this.command === undefined || INTERACTIVE.includes(this.command));
  }

  /** The others refuse `--profile`, or ignore it. */
  get takesAProfile(): boolean {
    return this.isInteractive || BATCH.includes(this.command ?? '');
  }
}
