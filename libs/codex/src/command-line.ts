const TAKES_A_VALUE = new Set(
  `-c --config --enable --disable --remote --remote-auth-token-env --env -i --image -m --model --local-provider
   -p --profile -s --sandbox -C --cd --add-dir -a --ask-for-approval`.split(/\s+/),
);
const INTERACTIVE = ['resume', 'fork'];
const BATCH = ['exec', 'review'];
const SERVING = ['agents', 'app-server', 'cloud', 'mcp-server', 'queue', 'remote-control'];
const HOUSEKEEPING = `apply archive completion debug delete doctor exec-server features help login logout mcp
  migrate-nfs-db migrate-rollouts plugin sandbox unarchive update`.split(/\s+/);
/** Codex's help leaves these out, and its shell completion names them. None calls a model. */
const HIDDEN = ['execpolicy', 'git-credential', 'responses-api-proxy', 'stdio-to-uds', 'tcp-tunnel'];
/** These end with another program's command line, whose `-c` is not Codex's. */
const TAKES_A_PROGRAM = ['execpolicy', 'mcp', 'sandbox'];
/** Each may come before a subcommand or after it, any number of times. */
const OVERRIDES = [['-c', '--config'], ['--enable'], ['--disable']] as const;
/** Subcommands that call no model, though their command may. */
const MODEL_FREE_SUBCOMMANDS: Record<string, string[] | undefined> = {
  'app-server': ['generate-ts', 'generate-json-schema', 'help', 'daemon stop', 'daemon version'],
  cloud: ['list', 'status', 'diff', 'apply', 'help'],
  'remote-control': ['stop', 'pair', 'help'],
  exec: ['help'],
};
const ALIASES = new Map([
  ['a', 'apply'],
  ['e', 'exec'],
  ['cloud-tasks', 'cloud'],
]);
const COMMANDS = new Set([...INTERACTIVE, ...BATCH, ...SERVING, ...HOUSEKEEPING, ...HIDDEN]);

/** The option among `names` that an argument is, with or without its value attached. */
const optionIn = (arg: string, names: readonly string[]): string | undefined =>
  names.find((name) => arg === name || arg.startsWith(name.startsWith('--') ? `${name}=` : name));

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
    const word = args[index] ?? '';
    this.command = COMMANDS.has(word) ? word : ALIASES.get(word);
    this.commandEnd = this.command ? index + 1 : 0;
  }

  has(...names: string[]): boolean {
    return this.options.some((arg) => optionIn(arg, names));
  }

  /** Each value that an option is given, in order. */
  valuesOf(...names: string[]): string[] {
    return this.options.flatMap((arg, at) => {
      if (names.includes(arg)) return this.options[at + 1] ?? [];
      const name = optionIn(arg, names);
      return name ? arg.slice(name.length).replace(/^=/, '') : [];
    });
  }

  /**
   * The arguments, such that every Codex applies each `-c`, `--enable` and `--disable` in their order. Codex may keep
   * only those after the last subcommand that has any, so the earlier ones are repeated beside the last.
   * They are not moved, because one of them may be what ends the list of files after `--image`.
   */
  withOverridesGathered(): string[] {
    if (!this.command || TAKES_A_PROGRAM.includes(this.command)) return this.args;
    return this.args.flatMap((arg, at) => {
      const names = OVERRIDES.find((each) => at === this.options.findLastIndex((option) => optionIn(option, each)));
      if (!names || at < this.commandEnd) return arg;
      const earlier = new CommandLine(this.args.slice(0, at)).valuesOf(...names);
      return [...earlier.flatMap((value) => [names[0], value]), arg];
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
    return ![...HOUSEKEEPING, ...HIDDEN].includes(command) && !MODEL_FREE_SUBCOMMANDS[command]?.some(isSubcommand);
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
