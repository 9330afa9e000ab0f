// Bundles the commands into dist/, installing the dependencies first on a fresh clone.

import { execSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

const root = import.meta.dirname;
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const commands = { 'mochi-pkg': 'client/mochi-pkg.ts', mochi: 'client/mochi.ts', mochid: 'daemon/main.ts' };
/** Native, or heavy enough to load only on demand. */
const external = [
  './aws-sdk',
  './code-texts',
  'markdown-it',
  'pg',
  'ae-cvss-calculator',
  'yaml',
  '*.node',
  'bindings',
  'fastify',
  'undici',
  'openpgp',
  'fflate',
  'prom-client',
  '@bokuweb/zstd-wasm',
  'sigstore',
  '@sigstore/*',
  '@fastify/multipart',
];
/** Our own modules among those, each in a bundle beside the commands. */
const onDemand = {
  'aws-sdk': 'daemon/services/hosting/storage/cluster/aws-sdk.ts',
  'code-texts': 'protocol/code-texts.ts',
};
const buildPlaceholder = '__BUILD_ID__';

installIfMissing();
const { outputFiles: files, metafile } = await bundle();
const buildId = createHash('sha256');
for (const { text } of files) buildId.update(text);
const build = buildId.digest('hex').slice(0, buildPlaceholder.length);
mkdirSync(join(root, 'dist'), { recursive: true });
for (const { path, text } of files) {
  const stamped = text.replaceAll(buildPlaceholder, build);
  replaceFile(path, path.endsWith('.bundle.js') ? forLauncher(stamped) : `#!/usr/bin/env node\n${stamped}`);
}
replaceFile(join(root, 'dist', 'LICENSES.txt'), licencesOf(Object.keys(metafile.inputs)));
rehearse();

function installIfMissing() {
  if (existsSync(join(root, 'node_modules', 'esbuild'))) return;
  // A global install from git runs `prepare` without dev dependencies, in a clone that is only packed.
  const onlyToPack = process.env.npm_lifecycle_event === 'prepare' ? ' --ignore-scripts' : '';
  execSync(`npm ci --global=false --include=dev${onlyToPack}`, { cwd: root, stdio: ['ignore', 2, 2] });
}

async function bundle() {
  const esbuild = await import('esbuild');
  const workers = readdirSync(join(root, 'daemon'), { recursive: true })
    .filter((path) => path.endsWith('.worker.ts'))
    .sort()
    .map((path) => [basename(path, '.ts'), join('daemon', path)]);
  const launched = Object.entries(commands).flatMap(([name, entry]) => [
    [`${name}.bundle`, entry],
    [name, 'client/launcher.ts'],
  ]);
  return esbuild.build({
    absWorkingDir: root,
    entryPoints: { ...Object.fromEntries([...launched, ...workers]), ...onDemand },
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    // CommonJS starts faster than ES modules, and an `import()` that stayed one would load the module loader.
    format: 'cjs',
    supported: { 'dynamic-import': false },
    external,
    preserveSymlinks: true,
    define: { MOCHID_VERSION: JSON.stringify(version), MOCHID_BUILD: JSON.stringify(buildPlaceholder) },
    logLevel: 'warning',
    write: false,
    metafile: true,
  });
}

/** Bundled packages are not installed beside ours, so their licences have to travel with it. */
function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const sections = [...folders].sort().map((folder) => {
    const read = (file) => readFileSync(join(root, folder, file), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const texts = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`== ${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
  });
  return sections.join('\n\n');
}

/** In the form that client/launcher.ts runs. */
function forLauncher(text) {
  // ASCII is read without decoding. The bundler leaves other characters only in comments and regular expressions.
  const ascii = text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `(function (require, module, __filename, __dirname) {${ascii}})`;
}

/**
 * V8 compiles a function when it is first called, so each command locks a small project and then keeps its compiled
 * code. The outcome does not matter: a rehearsal that fails only keeps less.
 */
function rehearse() {
  const cwd = mkdtempSync(join(tmpdir(), 'mochid-build-'));
  const digest = '0'.repeat(64);
  mkdirSync(join(cwd, 'x/-/-'), { recursive: true });
  writeFileSync(join(cwd, 'x/-/-/x'), JSON.stringify({ v: '1.0.0', b3: digest, s2: digest, d: { x: '>=1, <2' } }));
  writeFileSync(join(cwd, 'mochi.toml'), '[package]\nname = "app"\nversion = "1.0.0"\n[dependencies]\nx = "1"\n');
  const env = { HOME: cwd, MOCHI_HOME: join(cwd, 'home'), MOCHI_REGISTRY: cwd, MOCHID_KEEP_COMPILED_CODE: '1' };
  for (const [command, ...words] of [['mochi-pkg'], ['mochi', 'pkg']]) {
    const line = [join(root, 'dist', `${command}.js`), ...words, 'lock', '--no-daemon'];
    spawnSync(process.execPath, line, { cwd, env, stdio: 'ignore' });
  }
  rmSync(cwd, { recursive: true, force: true });
}

/** By rename, since a command may be starting from the file at this moment. */
function replaceFile(path, content) {
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, content, { mode: 0o755 });
  renameSync(temporary, path);
}
