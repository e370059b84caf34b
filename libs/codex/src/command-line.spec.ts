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
])('reads "%s"', (text, command, isInteractive, mayCallAModel) => {
  const line = new CommandLine(text.split(' ').filter(Boolean));
  expect([line.command, line.isInteractive, line.mayCallAModel]).toEqual([command, isInteractive, mayCallAModel]);
});

it('finds an option in each of its spellings, and not in a prompt', () => {
  const lines = [['-p', 'a'], ['-pa'], ['--profile=a'], ['--profiles'], ['--', '-p']];
  expect(lines.map((args) => new CommandLine(args).has('-p', '--profile'))).toEqual([true, true, true, false, false]);
});
