// Written out, because loading the schemas would slow every command. A test holds the server's defaults against its own.

type Variable = [name: string, byDefault: string | undefined, meaning: string];

const HOST: Variable = ['HOST', '127.0.0.1', 'the address to listen on'];
const LOG_LEVEL: Variable = ['LOG_LEVEL', 'info', 'debug, info, warn, error or silent'];
const TLS: Variable = ['TLS_CERT, TLS_KEY', undefined, 'PEM files, to serve HTTPS with no proxy'];
const port = (byDefault: number): Variable => ['PORT', String(byDefault), 'the port to listen on'];

const STORAGE: Variable[] = [
  ['DATA_DIR', '~/.local/share/codex-fleet on Linux', 'the folder for the SQLite database and the generated keys'],
  ['DATABASE_URL', 'SQLite in DATA_DIR', 'mysql://user:password@host:3306/database, to use MySQL'],
  ['AUTH_ENCRYPTION_KEY', 'generated into DATA_DIR', 'the key that encrypts secrets: 32 bytes in base64'],
];

function section(variables: Variable[], footer: string): string {
  const rows = variables.map(
    ([name, byDefault, meaning]) =>
      `  ${name.padEnd(21)}${meaning}${byDefault ? `\n${' '.repeat(23)}(default: ${byDefault})` : ''}`,
  );
  return ['', 'Main environment variables:', ...rows, '', footer].join('\n');
}

const SEE_REFERENCE = 'In the repository, docs/reference/configuration.md lists them all.';

export const SERVER_VARIABLES = section(
  [
    HOST,
    port(8488),
    ['PUBLIC_BASE_URL', 'the address in each request', 'the URL at which hosts reach this server'],
    ...STORAGE,
    ['ADMIN_ACCESS_MODE', 'token on loopback, else mtls', 'how admins sign in: token, mtls or none'],
    ['ADMIN_TOKEN', 'generated into DATA_DIR', 'the bearer token for the admin API'],
    TLS,
    ['TRUSTED_PROXIES', undefined, 'the addresses or CIDRs of your reverse proxies'],
    ['AUTH_RUNNER', 'embedded', 'off, to have hosts refresh the login, not the server'],
    LOG_LEVEL,
  ],
  SEE_REFERENCE,
);

export const RUNNER_VARIABLES = section(
  [
    ['AUTH_RUNNER_SECRET', undefined, 'required: the same value as on the server'],
    HOST,
    port(8489),
    TLS,
    ['AUTH_RUNNER_TIMEOUT', '8', 'the seconds allowed for a check of the login'],
    LOG_LEVEL,
  ],
  "On the server, set AUTH_RUNNER_URL to this runner's address.",
);

export const GATEWAY_VARIABLES = section(
  [
    HOST,
    port(3000),
    ['CODEX_AUTH_TOKEN', 'a new one at each start', 'the bearer token that callers must send'],
    ['WORKSPACE_ROOTS', 'the current folder', 'the folders that threads may work in, with commas'],
    ['PUBLIC_BASE_URL', undefined, "the gateway's URL, if it is behind a proxy"],
    ['CODEX_HOME', '~/.codex', "Codex's folder, with its config and sessions"],
    ['CODEX_BIN', 'the bundled Codex', 'the Codex to run'],
    ['CDX_BIN', 'found by itself', "this host's cdx, or off to work without the fleet"],
    LOG_LEVEL,
  ],
  'While it runs, its API reference is at /docs.',
);

/** For the commands that open the database themselves. */
export const STORAGE_VARIABLES = section(STORAGE, 'Give them the values that the server has.');

export const ADMIN_VARIABLES = section(
  [
    ['ADMIN_URL', 'the server on this machine', "the server's URL"],
    ['ADMIN_TOKEN', 'the one in DATA_DIR', 'the bearer token for the admin API'],
    ['ADMIN_CERT', undefined, "in mtls mode, an admin's certificate as a PEM file"],
    ['ADMIN_KEY', undefined, 'its key'],
  ],
  "On the server's machine, give it the server's DATA_DIR.",
);

export const SAME_VARIABLES = "\nRun it on the server's machine, with the server's environment variables.";
