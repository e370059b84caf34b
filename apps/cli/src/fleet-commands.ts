// The commands that manage a running fleet through its admin API.
import type { Command } from 'commander';
import type { AddHostFlags } from './hosts';
import type { AddJoinKeyFlags } from './join-keys';
import type { JsonFlag } from './output';
import { ADMIN_VARIABLES } from './variables-help';

const ADDRESS = "which of the server's addresses the command names (default: the newest that was added)";

const hosts = () => import('./hosts');
const joinKeys = () => import('./join-keys');

const subcommand = (parent: Command, usage: string, description: string, isDefault = false): Command =>
  parent.command(usage, { isDefault }).description(description).option('--json', 'print JSON, for scripts');

function addHostCommands(parent: Command): void {
  subcommand(parent, 'add <name>', 'add a host, and print its install command')
    .option('--roaming', 'let it use any IP address, as a laptop must')
    .option('--time-limited', 'let it use the login only while you allow it')
    .option('--vip', 'exempt it from the quota limit')
    .option('--address <url>', ADDRESS)
    .option('--replace', 'if the name is taken, replace the key of that host without asking')
    .action(async (name: string, flags: AddHostFlags) => (await hosts()).addHost(name, flags));
  subcommand(parent, 'list', 'list the hosts', true)
    .option('--all', 'include the ephemeral ones')
    .action(async (flags: JsonFlag) => (await hosts()).listHosts(flags));
  subcommand(parent, 'rename <name> <new-name>', 'rename a host, which keeps its key').action(
    async (name: string, newName: string, flags: JsonFlag) => (await hosts()).renameHost(name, newName, flags),
  );
  subcommand(parent, 'remove <name>', 'remove a host, and revoke its key')
    .option('--yes', 'do not ask first on a terminal')
    .action(async (name: string, flags: JsonFlag) => (await hosts()).removeHost(name, flags));
}

function addJoinKeyCommands(parent: Command): void {
  subcommand(parent, 'add <name>', 'make a join key, and print its command')
    .alias('create')
    .option('--ephemeral', 'for CI jobs and containers: its hosts roam, and go after 30 idle minutes')
    .option('--max-uses <count>', 'how many machines may join (default: any number)')
    .option('--expires-in-hours <hours>', 'how long it works (default: 720, which is 30 days)')
    .option('--address <url>', ADDRESS)
    .action(async (name: string, flags: AddJoinKeyFlags) => (await joinKeys()).addJoinKey(name, flags));
  subcommand(parent, 'list', 'list the join keys', true).action(async (flags: JsonFlag) =>
    (await joinKeys()).listJoinKeys(flags),
  );
  subcommand(parent, 'revoke <id-or-name>', 'revoke a join key')
    .alias('remove')
    .option('--remove-hosts', 'also remove the hosts that came with it')
    .action(async (key: string, flags: JsonFlag) => (await joinKeys()).revokeJoinKey(key, flags));
}

export function addFleetCommands(program: Command): void {
  const group = (name: string, description: string) =>
    program.command(name).description(description).addHelpText('afterAll', ADMIN_VARIABLES);
  addHostCommands(group('hosts', 'add, list, rename and remove hosts'));
  addJoinKeyCommands(group('join-keys', 'make, list and revoke keys that many machines join with'));
}
