// The import rule of docs/maintainers/architecture.md.
const layers = ['rpc', 'services', 'project', 'io', 'core'];

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const inDaemon = (folders) => `^daemon/(${folders.join('|')})/`;

module.exports = {
  forbidden: [
    ...layers
      .slice(1)
      .map((layer, above) =>
        forbid('imports-run-down', { path: inDaemon([layer]) }, { path: inDaemon(layers.slice(0, above + 1)) }),
      ),
    forbid('every-folder-is-a-layer', { path: '^daemon/[^/]+/', pathNot: inDaemon(layers) }, {}),
    forbid(
      'services-meet-at-index',
      { path: '^daemon/services/([^/]+)/' },
      { path: '^daemon/services/(?!$1/)[^/]+/(?!index\\.ts)' },
    ),
    forbid(
      'core-does-no-io',
      { path: '^daemon/core/' },
      { path: '^(node:)?(fs|net|https?2?|child_process|os|timers)(/|$)' },
    ),
    forbid(
      'parts-meet-at-protocol',
      { path: '^(protocol|daemon|client)/' },
      { path: '^(?!$1/)(daemon|client|editor-extension)/' },
    ),
    forbid(
      'editor-uses-only-the-connection',
      { path: '^editor-extension/' },
      { path: '^(daemon/|client/(?!connection/))' },
    ),
    forbid('no-cycles', {}, { circular: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
