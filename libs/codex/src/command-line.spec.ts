import { CommandLine } from './command-line';

it.each([
  ['', undefined, true, true],
  ['fix-the-bug', undefined, true, true],
  ['-m exec', undefined, true, true],
  ['-- logout', undefined, true, true],
  ['-c a=1 --search logout', 'logout', false, false],
  ['--model=x resume --last', 'resume', true, true],
  ['exec resume', 'exec', false, true],
  ['exec --help', 'exec', false, false],
  ['exec -- --help', 'exec', false, true],
  ['--version', undefined, false, false],
  ['app-server', 'app-server', false, true],
  ['e hi', 'exec', false, true],
  ['execpolicy check ls', 'execpolicy', false, false],
  ['cloud-tasks list', 'cloud', false, false],
])('reads "%s"', (text, command, isInteractive, mayCallAModel) => {
  const line = new CommandLine(text.split(' ').filter(Boolean));
  expect([line.command, line.isInteractive, line.mayCallAModel]).toEqual([command, isInteractive, mayCallAModel]);
});

it('finds an option in each of its spellings, and not in a prompt', () => {
  const lines = [['-p', 'a'], ['-pa'], ['--profile=a'], ['--profiles'], ['--', '-p']];
  expect(lines.map((args) => new CommandLine(args).has('-p', '--profile'))).toEqual([true, true, true, false, false]);
});

it.each([
  ['-c a=1 exec --config=b=2 hi', '-c a=1 exec -c a=1 --config=b=2 hi'],
  ['-ca=1 exec -c b=2 resume -c a=3', '-ca=1 exec -c b=2 resume -c a=1 -c b=2 -c a=3'],
  ['--disable a --enable b review --disable c', '--disable a --enable b review --disable a --disable c'],
  ['-i a.png -c a=1 exec -i b.png -c b=2 hi', '-i a.png -c a=1 exec -i b.png -c a=1 -c b=2 hi'],
])('gathers the overrides of "%s"', (text, gathered) => {
  expect(new CommandLine(text.split(' ')).withOverridesGathered().join(' ')).toBe(gathered);
});

it.each(['-c a=1 -c b=2 exec hi', '-c a=1 hi -c b=2', '-c a=1 exec -- -c b=2', '-c a=1 sandbox sh -c ls'])(
  'leaves "%s" as it is',
  (text) => {
    expect(new CommandLine(text.split(' ')).withOverridesGathered().join(' ')).toBe(text);
  },
);
