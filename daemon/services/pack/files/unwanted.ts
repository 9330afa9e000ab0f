// What stays out of a tarball by its name alone.

import ignore from 'ignore';

export const neverPacked: ReadonlySet<string> = new Set(['.git', '.hg', '.svn', '.bzr', '.mochi', '.mochi-pkg']);

/** Left out whatever the manifest says. */
export const secrets = ignore().add([
  ...['.env', '.env.*', '.envrc', '.netrc', '.npmrc', '.pypirc', '.git-credentials', 'auth.toml'],
  ...['*.pem', '*.key', '*.p12', '*.pfx', '*.jks', '*.keystore', 'id_rsa', 'id_dsa', 'id_ecdsa', 'id_ed25519'],
  ...['.ssh', '.aws', '.gnupg'],
]);

/** Left out unless the manifest names it. */
export const clutter = ignore().add([
  ...['node_modules/', '__pycache__/', 'target/', 'build/', 'dist/', '.idea/', '.vscode/'],
  ...['*.log', '*.tmp', '*.swp', '*.pyc', '*.pyo', '*.class', '*.o', '*.so', '*.dll', '.DS_Store'],
  ...['*.mochi.tar.zst', '*.mochi.tar.zst.*.json'],
]);

/** The same, for what editors, merge tools and file managers leave behind. */
export const leftovers = ignore().add([
  ...['*~', '\\#*#', '.#*', '.*.sw[a-p]', '*.swo', '*.swn', '.netrwhist', '*.kate-swp', '*___jb_*___'],
  ...['*.bak', '*.save', '*.save.[0-9]*', '*.orig', '*.rej', '*.sublime-workspace', '*.iml'],
  ...['.history/', '.vs/', '.zed/', '.fleet/', '._*', 'Thumbs.db', 'desktop.ini', '.directory'],
]);
