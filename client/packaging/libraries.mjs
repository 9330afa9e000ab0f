// Packages that are native, or too heavy to read at every start. Each library is a bundle of its own under
// dist/libraries, loaded when the first module that imports one of its packages runs. Any other package is bundled
// into the command that imports it.

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle } from './bundler.mjs';
import { dist, readJson, replaceFile, root } from './files.mjs';
import { betterSqliteBinaries, fallbackSqliteBinaries } from './sqlite-binaries.mjs';

/**
 * Packages that share code or classes go in one library. The bundle is `<name>/lib/index.js`, and `assets` maps a
 * path under `<name>` to the file of the first package that is copied there, for a package that looks beside its code.
 */
const libraries = {
  aws: { packages: ['@aws-sdk/client-s3'] },
  'better-sqlite3': { packages: ['better-sqlite3'], assets: inPlace(betterSqliteBinaries) },
  cvss: { packages: ['ae-cvss-calculator'] },
  'fallback-sqlite': { packages: ['@photostructure/sqlite'], assets: inPlace(fallbackSqliteBinaries) },
  fastify: { packages: ['fastify', '@fastify/multipart'] },
  fflate: { packages: ['fflate'] },
  'markdown-it': { packages: ['markdown-it'] },
  openpgp: { packages: ['openpgp'] },
  pg: { packages: ['pg'] },
  'prom-client': { packages: ['prom-client'] },
  sigstore: {
    packages: ['sigstore', '@sigstore/bundle', '@sigstore/protobuf-specs', '@sigstore/tuf', '@sigstore/verify'],
  },
  sucrase: { packages: ['sucrase'] },
  undici: { packages: ['undici'] },
  yaml: { packages: ['yaml'] },
  zstd: { packages: ['@bokuweb/zstd-wasm'], assets: { 'lib/zstd.wasm': 'dist/common/zstd.wasm' } },
};

/** An esbuild plugin that turns imports of those packages into loads from dist/libraries, and adds each to `imports`. */
export function loadFromLibraries(imports) {
  return {
    name: 'libraries',
    setup(build) {
      const names = Object.values(libraries).flatMap(({ packages }) => packages);
      build.onResolve({ filter: new RegExp(`^(${names.join('|')})(/|$)`) }, ({ path }) => {
        imports.add(path);
        return { path, namespace: 'library' };
      });
      build.onResolve({ filter: /^\.\//, namespace: 'library' }, ({ path }) => ({ path, external: true }));
      build.onLoad({ filter: /./, namespace: 'library' }, ({ path }) => ({
        contents: `module.exports = require('./libraries/${libraryOf(path)}/lib/index.js')['${path}']();`,
      }));
    },
  };
}

/** Libraries change far less often than the source, so they are built again only when `key` says that they would differ. */
export async function buildLibraries(imports) {
  const specifiers = [...imports].sort();
  const key = keyOf(specifiers);
  const record = join(dist, 'libraries', 'built.json');
  if (existsSync(record) && readJson(record).key === key) return readJson(record);

  const specifiersOf = (name) => specifiers.filter((specifier) => libraryOf(specifier) === name);
  const names = [...new Set(specifiers.map(libraryOf))];
  const folders = await Promise.all(names.map((name) => buildLibrary(name, specifiersOf(name))));
  const built = { key, packageFolders: folders.flat() };
  replaceFile(record, JSON.stringify(built));
  return built;
}

async function buildLibrary(name, specifiers) {
  const { packages, assets = {} } = libraries[name];
  const folder = join(dist, 'libraries', name);
  const contents = specifiers.map((specifier) => `exports['${specifier}'] = () => require('${specifier}');`).join('\n');
  const { files, packageFolders } = await bundle({
    stdin: { contents, resolveDir: root },
    minify: true,
    keepNames: true,
    // Short lines keep Node from printing a megabyte of source above an uncaught error.
    lineLimit: 500,
  });
  replaceFile(join(folder, 'lib', 'index.js'), files[0].contents);
  for (const [target, source] of Object.entries(assets)) {
    const content = readFileSync(join(root, 'node_modules', packages[0], source));
    const path = join(folder, target);
    // Windows cannot replace a binary that a running daemon has loaded.
    if (!existsSync(path) || !content.equals(readFileSync(path))) replaceFile(path, content);
  }
  return packageFolders;
}

function keyOf(specifiers) {
  const hash = createHash('sha256').update(JSON.stringify([specifiers, libraries]));
  for (const path of [join(root, 'package-lock.json'), import.meta.filename, join(import.meta.dirname, 'bundler.mjs')])
    hash.update(readFileSync(path));
  return hash.digest('hex');
}

function libraryOf(specifier) {
  const owns = (name) => specifier === name || specifier.startsWith(`${name}/`);
  return Object.keys(libraries).find((name) => libraries[name].packages.some(owns));
}

function inPlace(paths) {
  return Object.fromEntries(paths.map((path) => [path, path]));
}
