// The layers that `npm run lint` holds the code to. docs/ explains them, and Nx's tags guard what crosses projects.

/** The server's modules. Each may import only those before it. */
const SERVER_MODULES = [
  ...['policy', 'alerts', 'pricing', 'vault'],
  ...['hosts', 'addresses', 'usage', 'runner'],
  ...['quota', 'documents', 'mcp', 'releases', 'imported'],
  'enrolment',
  ...['auth', 'sync', 'link'],
  ...['monitoring', 'admin'],
];

/** The same for the gateway. */
const GATEWAY_MODULES = [
  ...['account', 'attachments', 'catalogue', 'fleet', 'imports', 'mcp', 'memory', 'settings'],
  ...['status', 'threads'],
  ...['feedback', 'rpc', 'transcripts', 'turns'],
  'approvals',
  ...['streams', 'webui'],
];

/**
 * Each folder may import itself and those before it. A folder that is not listed may import none of them.
 * @param {string} root
 * @param {string[]} folders
 */
function layers(root, folders) {
  const anyOf = (/** @type {string[]} */ names) => `^${root}/(${names.join('|')})/`;
  return [
    ...folders.map((folder, index) => ({
      name: 'no-upward-import',
      comment: `In ${root}, ${folder} may import only: ${folders.slice(0, index).join(', ') || 'itself'}.`,
      from: { path: anyOf([folder]) },
      to: { path: `^${root}/`, pathNot: anyOf(folders.slice(0, index + 1)) },
    })),
    {
      name: 'no-unlisted-layer',
      comment: `Give this folder of ${root} its place in .dependency-cruiser.mjs.`,
      from: { path: `^${root}/[^/]+/`, pathNot: anyOf(folders) },
      to: {},
    },
  ];
}

const PAGES = '^apps/(console|chat)/';

/** @type {Omit<import('dependency-cruiser').IForbiddenRuleType, 'severity'>[]} */
const rules = [
  ...layers('apps/api/src', ['platform', 'modules', 'commands']),
  ...layers('apps/api/src/modules', SERVER_MODULES),
  ...layers('apps/gateway/src', ['platform', 'modules']),
  ...layers('apps/gateway/src/modules', GATEWAY_MODULES),
  ...layers('apps/cdx/src', ['process', 'codex', 'runtime', 'launch', 'service', 'commands']),
  ...layers('apps/console/src', ['shared', 'features', 'app']),
  ...layers('apps/chat/src', ['shared', 'features', 'app']),
  {
    name: 'no-import-between-features',
    comment: 'Features meet in app/, never directly.',
    from: { path: '^(apps/[^/]+/src/features)/([^/]+)/' },
    to: { path: '^$1/', pathNot: '^$1/$2/' },
  },
  { name: 'no-file-cycle', from: {}, to: { circular: true } },
  { name: 'no-folder-cycle', scope: 'folder', from: {}, to: { circular: true } },
  // That rule does not see a folder and its own subfolder importing each other, so these two pick a direction.
  ...[1, 2, 3].map((depth) => ({
    name: 'no-import-from-parent-folder',
    comment: 'A folder builds on its subfolders. Move what both need into a subfolder of its own.',
    from: { path: `^(apps/[^/]+/src.*)${'/[^/]+'.repeat(depth + 1)}$`, pathNot: PAGES },
    to: { path: '^$1/[^/]+$' },
  })),
  {
    name: 'no-import-from-subfolder',
    comment: "In the pages it is the other way round: components/ builds on its feature's queries and rules.",
    from: { path: '^(apps/(?:console|chat)/src/.+)/[^/]+$' },
    to: { path: '^$1/[^/]+/' },
  },
];

/** @type {import('dependency-cruiser').IConfiguration} */
export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    includeOnly: '^((apps|libs)/[^/]+|migrations)/src/',
    // A test may reach anywhere, and a library's index only passes names on.
    exclude: '\\.spec\\.ts$|^libs/[^/]+/src/index\\.ts$|^libs/(testing|protocol)/',
    // An import of a type counts too.
    tsPreCompilationDeps: true,
  },
};
