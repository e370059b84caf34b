import { StartupError } from '@codex-fleet/backend/startup-error';
import { program } from 'commander';
import { addFleetCommands } from './fleet-commands';
import type { GatewayFlags } from './gateway';
import { loginLink } from './login-link';
import type { ImportFlags } from './operations';
import type { ServeFlags } from './serve';
import {
  ADMIN_VARIABLES,
  GATEWAY_VARIABLES,
  RUNNER_VARIABLES,
  SAME_VARIABLES,
  SERVER_VARIABLES,
  STORAGE_VARIABLES,
} from './variables-help';

program
  .name('codex-fleet')
  .description('A self-hosted control plane for the OpenAI Codex CLI')
  .version(PACKAGE_VERSION)
  .showHelpAfterError('For help, add --help.')
  .addHelpText('after', '\nTo begin, run codex-fleet serve, and open the link that it prints.');

program
  .command('serve')
  .summary('run the server and its web console')
  .description('Run the server and its web console. It first creates or updates its database.')
  .addHelpText('after', SERVER_VARIABLES)
  .option('--login-link', 'print a sign-in link even when the output is not a terminal')
  .option(
    '--listen <address:port>',
    'also serve HTTPS there for other machines, and remember it; "off" forgets all such',
  )
  .option('--all-interfaces', 'with --listen: the address is forwarded here, so listen on all that this machine has')
  .option('--new-authority', "after a breach: replace the server's own certificates, which cuts off their hosts")
  .action(async (flags: ServeFlags) => (await import('./serve')).serve(flags));

program
  .command('login')
  .summary('sign the fleet in to ChatGPT')
  .description(
    'Sign the fleet in to ChatGPT, with a code that you enter in a browser. The server must be running. The new login replaces the one that it has, on every host.',
  )
  .addHelpText('after', ADMIN_VARIABLES)
  .action(async () => (await import('./login')).login());

addFleetCommands(program);

program
  .command('runner')
  .summary("refresh the fleet's login on a separate machine")
  .description(
    "Run the runner, which checks and refreshes the fleet's login with Codex. The server has one built in, so you need this only to do that on another machine.",
  )
  .addHelpText('after', RUNNER_VARIABLES)
  .action(async () => {
    const { runner } = await import('./runner');
    await runner();
  });

program
  .command('gateway')
  .summary("serve this machine's Codex as an API and a chat page")
  .description(
    "Serve this machine's Codex threads over REST and SSE, with a chat page. It uses the fleet's login if cdx is installed here, and otherwise your own.",
  )
  .addHelpText('after', GATEWAY_VARIABLES)
  .option('--allow-shell', 'let callers run commands outside the sandbox with thread/shellCommand')
  .option('--allow-plugins', 'let callers install and remove plugins and marketplaces')
  .option('--allow-login', 'let callers sign Codex in and out')
  .action(async (flags: GatewayFlags) => {
    const { gateway } = await import('./gateway');
    await gateway(flags);
  });

program
  .command('login-link')
  .summary('print a link that signs you in to the console')
  .description('Print a link that signs you in to the console. It works once.')
  .addHelpText('after', SAME_VARIABLES)
  .action(loginLink);

const operations = () => import('./operations');

program
  .command('backup')
  .summary('write the whole fleet to a file')
  .description(
    'Write the whole fleet to a new file. The server may be running. The backup does not hold the encryption key, so keep a copy of that too.',
  )
  .argument('<file>', 'the file to create')
  .addHelpText('after', STORAGE_VARIABLES)
  .action(async (file: string) => (await operations()).backup(file));

program
  .command('restore')
  .summary('fill an empty database from a backup')
  .description(
    'Fill an empty database, SQLite or MySQL, from a backup. It needs the encryption key that the fleet had at the time of the backup.',
  )
  .argument('<file>', 'a backup, or a fleet.sqlite')
  .addHelpText('after', STORAGE_VARIABLES)
  .action(async (file: string) => (await operations()).restore(file));

program
  .command('rotate-key')
  .summary('replace the encryption key')
  .description(
    'Encrypt every stored secret with a new key. Stop the server first. If the key is in AUTH_ENCRYPTION_KEY, put the new one in NEW_AUTH_ENCRYPTION_KEY. Otherwise one is generated.',
  )
  .addHelpText('after', STORAGE_VARIABLES)
  .action(async () => (await operations()).rotateKey());

program
  .command('doctor')
  .summary("find problems in the server's set-up")
  .description(
    "Check the server's variables, database, key, login, Codex and addresses. It changes nothing, and exits with 1 if it finds a problem.",
  )
  .addHelpText('after', SAME_VARIABLES)
  .action(async () => (await operations()).doctor());

program
  .command('import')
  .summary('copy a fleet from the older PHP server')
  .description(
    "Copy the older PHP server's hosts, login, documents, memories, settings and history into this one. If its database is not at the address in its .env, set IMPORT_DATABASE_URL.",
  )
  .addHelpText('after', STORAGE_VARIABLES)
  .argument('<env-file>', "the PHP server's .env, which names its database and holds its key")
  .option('--dry-run', 'count what would be imported, say what would stop it, and change nothing')
  .option('--keep-wrappers', 'keep every host on its old wrapper until you move it to cdx in the console')
  .option('--without-config', 'leave out the config, if Codex would not start with it')
  .action(async (envFile: string, flags: ImportFlags) => (await operations()).importFleet(envFile, flags));

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof StartupError)) throw error;
  console.error(`codex-fleet: ${error.message}`);
  process.exitCode = 1;
}
