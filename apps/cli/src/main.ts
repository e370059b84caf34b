import { StartupError } from '@codex-fleet/backend/startup-error';
import { program } from 'commander';
import type { GatewayFlags } from './gateway';
import { login } from './login';
import { loginLink } from './login-link';

program
  .name('codex-fleet')
  .description('A self-hosted control plane for the OpenAI Codex CLI')
  .version(PACKAGE_VERSION);

program
  .command('serve')
  .description('migrate the database and run the server, configured by environment variables')
  .option('--login-link', 'print a sign-in link even when the output is not a terminal')
  .action(async (options: { loginLink?: true }) => {
    const { serve } = await import('./serve');
    // A link is a secret, and output that is not a terminal usually ends up in a log.
    await serve({ showLink: options.loginLink ?? process.stderr.isTTY });
  });

program.command('login').description('sign the running server in to ChatGPT, with a device code').action(login);

program
  .command('runner')
  .description("run Codex for a server's AUTH_RUNNER_URL, behind AUTH_RUNNER_SECRET")
  .action(async () => {
    const { runner } = await import('./runner');
    await runner();
  });

program
  .command('gateway')
  .description("serve this machine's Codex threads over REST and SSE, configured by environment variables")
  .option('--allow-shell', 'let callers run commands outside the sandbox with thread/shellCommand')
  .option('--allow-plugins', 'let callers install and remove plugins and marketplaces')
  .option('--allow-login', 'let callers sign Codex in and out')
  .action(async (flags: GatewayFlags) => {
    const { gateway } = await import('./gateway');
    await gateway(flags);
  });

program.command('login-link').description('print a link that signs in to the console once').action(loginLink);

const operations = () => import('./operations');

program
  .command('backup')
  .description('write the whole fleet, without its encryption key, to a new file; the server may be running')
  .argument('<file>')
  .action(async (file: string) => (await operations()).backup(file));

program
  .command('restore')
  .description('fill an empty database, SQLite or MySQL, from a backup or a fleet.sqlite')
  .argument('<file>')
  .action(async (file: string) => (await operations()).restore(file));

program
  .command('rotate-key')
  .description('encrypt everything with a new key, while the server is stopped')
  .action(async () => (await operations()).rotateKey());

program
  .command('doctor')
  .description("check the server's variables, database, key, login and Codex, and change nothing")
  .action(async () => (await operations()).doctor());

program
  .command('import')
  .description("copy a PHP fleet server's hosts, login, documents, memories, settings and history")
  .argument('<env-file>', "the PHP server's .env, which names its database and holds its key")
  .option('--dry-run', 'count what would be imported, and change nothing')
  .action(async (envFile: string, flags: { dryRun?: true }) => (await operations()).importFleet(envFile, flags));

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof StartupError)) throw error;
  console.error(`codex-fleet: ${error.message}`);
  process.exitCode = 1;
}
