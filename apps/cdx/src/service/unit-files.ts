// Paths are users' text, and each of these formats would read some of it as its own.
import { shellQuote } from '@codex-fleet/util/shell-quote';

export interface Unit {
  program: string;
  env: Record<string, string>;
}

/** Through sh, because systemd refuses a program whose path has a quote. A cdx that is gone is no reason to try again. */
const commandFor = (program: string): string[] => [
  '/bin/sh',
  '-c',
  '[ ! -e "$0" ] || exec /bin/sh "$0" service run',
  program,
];

const systemdWord = (text: string): string =>
  `"${text
    .replace(/["\\]/g, '\\$&')
    .replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replaceAll('%', '%%')}"`;

/** Only a failure, or an update, starts it again. */
export const systemdUnit = ({
  program,
  env,
}: Unit): string => `# Written by cdx service install, and removed by cdx service remove.
[Unit]
Description=Codex Fleet host service
StartLimitIntervalSec=0

[Service]
ExecStart=${commandFor(program).map(systemdWord).join(' ').replaceAll('$', '$$$$')}
${Object.entries(env)
  .map(([name, value]) => `Environment=${systemdWord(`${name}=${value}`)}`)
  .join('\n')}
Restart=on-failure
RestartSec=3

[Install]
WantedBy=default.target
`;

const plistString = (text: string): string =>
  `<string>${text.replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`)}</string>`;

export const launchdAgent = (label: string, { program, env }: Unit): string => `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key>${plistString(label)}
  <key>ProgramArguments</key>
  <array>${commandFor(program).map(plistString).join('')}</array>
  <key>EnvironmentVariables</key>
  <dict>
${Object.entries(env)
  .map(([name, value]) => `    <key>${name}</key>${plistString(value)}`)
  .join('\n')}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
</dict>
</plist>
`;

/** Cron ends a command at a `%`. Inside quotes, the shell would keep a backslash that stood before another. */
export function crontabLine({ program, env }: Unit): string {
  const word = (text: string) => shellQuote(text).replaceAll('%', "'\\%'");
  const variables = Object.entries(env).map(([name, value]) => `${name}=${word(value)}`);
  return ['@reboot', ...variables, word(program), 'service run'].join(' ');
}
