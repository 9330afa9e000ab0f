// Bundles the commands into dist/, installing the dependencies first on a fresh clone.

import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Script } from 'node:vm';

const root = import.meta.dirname;
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const commands = { 'mochi-pkg': 'client/mochi-pkg.ts', mochi: 'client/mochi.ts', mochid: 'daemon/main.ts' };
/** Native, or heavy enough to load only on demand. */
const external = [
  './aws-sdk',
  'markdown-it',
  'pg',
  'ae-cvss-calculator',
  'yaml',
  'better-sqlite3',
  'fastify',
  'undici',
  'prom-client',
  '@bokuweb/zstd-wasm',
  'sigstore',
  '@sigstore/*',
  '@fastify/multipart',
];
const awsSdk = 'daemon/operations/registry/cluster/aws-sdk.ts';
const buildPlaceholder = '__BUILD_ID__';

installIfMissing();
const files = await bundle();
const buildId = createHash('sha256');
for (const { text } of files) buildId.update(text);
const build = buildId.digest('hex').slice(0, buildPlaceholder.length);
mkdirSync(join(root, 'dist'), { recursive: true });
for (const { path, text } of files) {
  const stamped = text.replaceAll(buildPlaceholder, build);
  if (path.endsWith('.bundle.js')) writePrecompiled(path, stamped);
  else replaceFile(path, `#!/usr/bin/env node\n${stamped}`);
}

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
  const { outputFiles } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: Object.fromEntries([...launched, ...workers, ['aws-sdk', awsSdk]]),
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
  });
  return outputFiles;
}

/** In the form that client/launcher.ts runs. */
function writePrecompiled(path, text) {
  const source = `(function (require, module, __filename, __dirname) {${text}})`;
  const stamp = `${build} ${process.version} ${process.platform} ${process.arch}\n`;
  replaceFile(path, source);
  replaceFile(path.replace(/js$/, 'v8'), Buffer.concat([Buffer.from(stamp), new Script(source).createCachedData()]));
}

/** By rename, since a command may be starting from the file at this moment. */
function replaceFile(path, content) {
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, content, { mode: 0o755 });
  renameSync(temporary, path);
}
