import { CommandLine, isCodexVersion } from '@codex-fleet/codex';
import { MEMORY_SERVER_COMMAND } from '@codex-fleet/host';
import { INSTALL_COMMAND } from '../codex/codex-chooser';
import { launch } from '../launch/launch';
import { print } from '../process/terminal';
import { SELF_TEST_COMMAND } from '../runtime/self-update';
import { type Command, UsageError } from './command';

/** In the order of the help. Each loads its code when it runs, so that a launch compiles none of it. */
export const COMMANDS: Command[] = [
  {
    names: ['status'],
    flags: { '--json': 'Print JSON, for scripts' },
    summary: "Show the login, the quota and this month's spending",
    details: `It asks the fleet, and starts no Codex. The spending is this host's own.
It exits with 1 if the fleet refuses this host or cannot be reached.`,
    run: async ({ context, args }) => (await import('./status')).status(context, args.includes('--json')),
  },
  {
    names: ['sync'],
    summary: 'Sync with the fleet, without starting Codex',
    details: `It fetches the fleet's login, config, AGENTS.md and slash commands, reports
usage, and updates cdx and Codex if the fleet wants other versions. Every run of
cdx syncs too, as does the service, so you seldom need this.`,
    run: async ({ context }) => (await import('./sync')).sync(context, 'asked'),
  },
  {
    names: ['service'],
    operands: 'install|status [--json]|remove|run',
    summary: 'Keep this host in sync in the background, for plain codex and IDEs',
    details: `install sets it up for this user and CODEX_HOME, and starts it. status exits with
0 only while it runs and has reached the fleet. run keeps it in the foreground,
as in a container.`,
    run: async ({ context, args }) => (await import('./service')).service(context, args),
  },
  {
    names: ['shim'],
    operands: 'on|off',
    summary: 'Make the name codex start cdx',
    details:
      "It puts a small script named codex beside cdx, so that the fleet's quota policy\nand Codex version also hold for those who type codex.",
    run: async ({ context, args }) => (await import('./shim')).shim(context, args),
  },
  {
    names: ['usage'],
    flags: { '--backfill': 'Also report the sessions from before this host joined the fleet' },
    summary: "Report this host's token usage to the fleet now",
    details: `It sends the counts that the fleet does not have yet, and no prompts or answers.
To see what this host has spent, run cdx status.`,
    run: async ({ context, args }) => (await import('./usage')).usage(context, args.includes('--backfill')),
  },
  {
    names: ['publish'],
    operands: '[PROMPT…]',
    summary: 'Give a private prompt to every host',
    details: `A PROMPT is a name in Codex's prompts folder, or the path of a .md file. Prompts
that were here before this host joined the fleet, and those that are links, stay
private until you publish them. With no PROMPT, it lists those.`,
    run: async ({ context, args }) => (await import('./publish')).publish(context, args),
  },
  {
    names: ['login'],
    operands: '[ARGS]',
    flags: { '--yes': "Replace the fleet's login without asking" },
    summary: 'Sign the fleet in, for every host',
    details: `It runs Codex's sign-in, and gives the new login to the fleet in place of the one
that it has. Only a trusted host may do that. ARGS go to codex login, such as
--device-auth on a machine with no browser, or --with-access-token.
cdx login status only shows the login that Codex has here.`,
    run: async ({ context, args }) => (await import('./login')).login(context, new CommandLine(['login', ...args])),
  },
  {
    names: ['logout'],
    summary: "Remove this host's copy of the fleet's login",
    details: `The fleet and its other hosts stay signed in, and the next run of cdx fetches the
login again. To leave the fleet for good, run cdx --uninstall.`,
    run: async ({ context }) => (await import('./login')).logout(context),
  },
  {
    names: ['--execute'],
    operands: 'PROMPT [ARGS]',
    summary: 'Answer one prompt, and exit',
    details: `It prints Codex's answer, and works outside a Git repository too. Codex can change
no files, unless you add --sandbox workspace-write. ARGS go to codex exec.`,
    run({ context, args: [prompt, ...options] }) {
      if (!prompt) throw new UsageError('The prompt is missing. Usage: cdx --execute PROMPT [ARGS]');
      const sandbox = new CommandLine(options).has('-s', '--sandbox') ? [] : ['--sandbox', 'read-only'];
      return launch(context, ['exec', '--skip-git-repo-check', ...sandbox, ...options, '--', prompt]);
    },
  },
  {
    names: ['--doctor'],
    summary: 'Find problems on this host, and say what to do',
    details: `It checks the connection to the fleet, the login, the quota, Codex and its config.
It exits with 1 if it finds a problem. A note does not keep cdx from working.`,
    run: async ({ context }) => (await import('./doctor/doctor')).doctor(context),
  },
  {
    names: ['--update', '-U'],
    summary: 'Update cdx and Codex now',
    details: 'It does what cdx sync does, and downloads cdx even if this one is current.',
    run: async ({ context }) => (await import('./sync')).sync(context, 'forced'),
  },
  {
    names: ['--move-to'],
    operands: 'URL [--pin PIN] [--allow-http]',
    summary: "Point this host at the fleet's new address",
    details: `The host keeps its key, and sends it only to the same fleet. The console's
settings have this command for each address, with its PIN. An http URL on
another machine needs --allow-http.`,
    run: async ({ context, args }) => (await import('./move')).move(context, args),
  },
  {
    names: ['--uninstall'],
    flags: {
      '--yes': 'Do not ask first',
      '--purge': "Also remove Codex's whole folder, with your sessions and settings",
      '--force': 'Go on even if the fleet cannot be reached, and lose unreported usage',
    },
    summary: 'Take this host out of the fleet, and remove cdx',
    details: `It reports the last usage, and the fleet forgets this host and its memories. Then
it removes cdx, the Codex that cdx installed, and the fleet's login and settings.
Your sessions stay. On a terminal, it lists all this and asks first.`,
    run: async ({ context, args }) =>
      (await import('./uninstall')).uninstall(context, {
        yes: args.includes('--yes'),
        purge: args.includes('--purge'),
        force: args.includes('--force'),
      }),
  },
  {
    names: ['--wrapper-version', '-W'],
    operands: '',
    summary: 'Print the version of cdx',
    details: 'For the version of Codex, run cdx --version.',
    run() {
      print(`cdx wrapper ${PACKAGE_VERSION}`);
      return { code: 0 };
    },
  },
  {
    names: ['--debug', '--verbose'],
    operands: '[ARGS]',
    isPrefix: true,
    summary: 'Run cdx ARGS, and print each step that cdx takes',
    details: 'The steps go to standard error. CODEX_DEBUG=1 does the same.',
    run({ context, args, dispatch }) {
      context.terminal.isVerbose = true;
      return dispatch(args);
    },
  },
  {
    names: ['shell', 'code'],
    operands: '[ARGS]',
    isPrefix: true,
    summary: 'Start Codex, as cdx alone does',
    details: 'These names remain for older scripts. ARGS go to Codex.',
    run: ({ args, passToCodex }) => passToCodex(args),
  },
  {
    names: [INSTALL_COMMAND],
    operands: 'VERSION',
    isHidden: true,
    summary: 'Install one version of Codex',
    details: 'cdx runs this in the background when a newer Codex is out.',
    async run({ context, args: [version] }) {
      if (!isCodexVersion(version)) throw new UsageError(`Usage: cdx ${INSTALL_COMMAND} VERSION`);
      await context.codexes.install(version);
      return { code: 0 };
    },
  },
  {
    names: [MEMORY_SERVER_COMMAND],
    isHidden: true,
    summary: "Serve this host's memories over MCP, on standard input and output",
    details: "Codex runs this, so that config.toml needs no copy of this host's key.",
    run: async ({ context }) => (await import('./memory-server')).serveMemories(context),
  },
  {
    names: [SELF_TEST_COMMAND],
    isHidden: true,
    summary: 'Check that this cdx can reach the fleet',
    details: 'cdx runs this on an update before it installs it.',
    async run({ context }) {
      await context.fleet.client.describeWrapper();
      return { code: 0 };
    },
  },
];
