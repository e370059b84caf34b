import { scratchDir, Teardown } from '@codex-fleet/testing';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crontabLine, launchdAgent } from './unit-files';

const teardown = new Teardown();
afterEach(teardown.run);

const AWKWARD = `Zoë's "home" $HOME 100% <a&b> \\ \`id\``;

it('writes a property list that reads back as it was meant', () => {
  const input = launchdAgent('codex-fleet.cdx', { program: AWKWARD, env: { CODEX_HOME: AWKWARD } });
  const read = 'import json, plistlib, sys; print(json.dumps(plistlib.loads(sys.stdin.buffer.read())))';
  expect(JSON.parse(execFileSync('python3', ['-c', read], { input }).toString())).toEqual({
    Label: 'codex-fleet.cdx',
    ProgramArguments: ['/bin/sh', '-c', '[ ! -e "$0" ] || exec /bin/sh "$0" service run', AWKWARD],
    EnvironmentVariables: { CODEX_HOME: AWKWARD },
    RunAtLoad: true,
    KeepAlive: { SuccessfulExit: false },
  });
});

it('writes a crontab line with no bare %, that a shell runs as it was meant', () => {
  const program = join(scratchDir(teardown), AWKWARD);
  writeFileSync(program, '#!/bin/sh\nprintf "%s|%s" "$CODEX_HOME" "$*"', { mode: 0o700 });
  const command = crontabLine({ program, env: { CODEX_HOME: AWKWARD } }).replace('@reboot ', '');
  expect(command).not.toMatch(/[^\\]%/);
  expect(execFileSync('/bin/sh', ['-c', command.replaceAll('\\%', '%')]).toString()).toBe(`${AWKWARD}|service run`);
});
