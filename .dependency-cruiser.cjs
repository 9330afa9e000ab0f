// The import rule of docs/architecture.md: inside the daemon, a folder imports only folders of lower layers.
const pure = ['solver', 'resolver', 'explanation', 'manifest', 'lockfile', 'linker', 'sbom', 'advisories'];
const layers = [
  ['model'],
  [...pure, 'platform'],
  ['registry', 'store', 'git', 'compiler', 'signing', 'fanout'],
  ['workspace'],
  ['operations'],
  ['lsp', 'registry-server'],
  ['rpc'],
];

const folders = (names) => `^daemon/(${names.join('|')})/`;
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

const layerRules = layers.flatMap((layer, level) =>
  layer.map((folder) => {
    const allowed = [folder, ...layers.slice(0, level).flat(), ...(pure.includes(folder) ? pure : [])];
    return rule(
      `${folder}-imports-lower-layers`,
      { path: folders([folder]) },
      { path: '^daemon/', pathNot: folders(allowed) },
    );
  }),
);

module.exports = {
  forbidden: [
    ...layerRules,
    rule('every-daemon-folder-has-a-layer', { path: '^daemon/[^/]+/', pathNot: folders(layers.flat()) }, {}),
    rule(
      'pure-folders-do-no-io',
      { path: folders(['model', ...pure]) },
      { path: '^(node:)?(fs|net|https?2?|child_process|os|timers)(/|$)' },
    ),
    rule('protocol-stands-alone', { path: '^protocol/' }, { path: '^(daemon|client|editor-extension)/' }),
    rule('daemon-knows-no-client', { path: '^daemon/' }, { path: '^(client|editor-extension)/' }),
    rule('clients-never-import-the-daemon', { path: '^(client|editor-extension)/' }, { path: '^daemon/' }),
    rule('cli-knows-no-editor', { path: '^client/' }, { path: '^editor-extension/' }),
    rule('editor-uses-only-the-connection', { path: '^editor-extension/' }, { path: '^client/(?!connection/)' }),
    rule('no-cycles', {}, { circular: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
