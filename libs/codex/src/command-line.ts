const TAKES_A_VALUE = new Set(
  `-c --config --enable --disable --remote --remote-auth-token-env --env -i --image -m --model --local-provider
   -p --profile -s --sandbox -C --cd --add-dir -a --ask-for-approval`.split(/\s+/),
);
const INTERACTIVE = ['resume', 'fork'];
const BATCH = ['exec', 'e', 'review'];
const SERVING = ['agents', 'app-server', 'cloud', 'mcp-server', 'queue', 'remote-control'];
const HOUSEKEEPING = `a apply archive completion debug delete doctor exec-server features help login logout mcp
  migrate-nfs-db migrate-rollouts plugin sandbox unarchive update`.split(/\s+/);
/** Subcommands that call no model, though their command may. */
const MODEL_FREE_SUBCOMMANDS: Record<string, string[] | undefined> = {
  'app-server': ['generate-ts', 'generate-json-schema', 'help', 'daemon stop', 'daemon version'],
  cloud: ['list', 'status', 'diff', 'apply', 'help'],
  'remote-control': ['stop', 'pair', 'help'],
  exec: ['help'],
  e: ['help'],
};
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

  /** Each value that an option is given, in order. */
  valuesOf(...names: string[]): string[] {
    return this.options.flatMap((arg, at) => {
      if (names.includes(arg)) return this.options[at + 1] ?? [];
      const name = names.find((each) => arg.startsWith(each.startsWith('--') ? `${each}=` : each));
      return name ? arg.slice(name.length).replace(/^=/, '') : [];
    });
  }

  get onlyPrintsHelp(): boolean {
    return this.options.some((arg) => ['-h', '--help', '-V', '--version'].includes(arg));
  }

  get mayCallAModel(): boolean {
    const { command = '' } = this;
    if (this.onlyPrintsHelp) return false;
    if (command === 'debug') return this.options.includes('send-message-v2');
    const isSubcommand = (subcommand: string) =>
      subcommand.split(' ').every((word, at) => word === this.options[this.commandEnd + at]);
    return !HOUSEKEEPING.includes(command) && !MODEL_FREE_SUBCOMMANDS[command]?.some(isSubcommand);
  }

  /** Another Codex does the work, with settings of its own. */
  get runsElsewhere(): boolean {
    return this.has('--cloud', '--remote') || this.command === 'cloud' || this.command === 'queue';
  }

  get isBatch(): boolean {
    return BATCH.includes(this.command ?? '');
  }

  get isInteractive(): boolean {
    return !this.onlyPrintsHelp && (this.command === undefined || INTERACTIVE.includes(this.command));
  }

  /** The others refuse `--profile`, or ignore it. */
  get takesAProfile(): boolean {
    return this.isInteractive || this.isBatch;
  }
}
