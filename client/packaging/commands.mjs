import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { bundle } from './bundler.mjs';
import { readJson, replaceFile, root } from './files.mjs';
import { buildLibraries, loadFromLibraries } from './libraries.mjs';

const commands = { 'mochi-pkg': 'client/mochi-pkg.ts', mochi: 'client/mochi.ts', mochid: 'daemon/main.ts' };
/** Modules of ours that few runs need. Each is a bundle beside the commands, and is loaded as `./<name>`. */
const onDemand = {
  'map-places': 'client/native/map-places.ts',
  'code-texts': 'protocol/code-texts.ts',
  'resident-command': 'client/native/resident-command.ts',
};
const buildPlaceholder = '__BUILD_ID__';

/** Writes the commands, their workers and their libraries, and lists the folders of the packages in them. */
export async function buildCommands() {
  const { version } = readJson(join(root, 'package.json'));
  const libraryImports = new Set();
  const { files, packageFolders } = await bundle({
    entryPoints: { ...launchersAndBundles(), ...workers(), ...onDemand },
    outdir: 'dist',
    external: Object.keys(onDemand).map((name) => `./${name}`),
    plugins: [loadFromLibraries(libraryImports)],
    define: { MOCHID_VERSION: JSON.stringify(version), MOCHID_BUILD: JSON.stringify(buildPlaceholder) },
  });
  const libraries = await buildLibraries(libraryImports);

  const hash = createHash('sha256').update(libraries.key);
  for (const { contents } of files) hash.update(contents);
  const buildId = hash.digest('hex').slice(0, buildPlaceholder.length);
  for (const { path, text } of files) {
    const stamped = text.replaceAll(buildPlaceholder, buildId);
    replaceFile(path, path.endsWith('.bundle.js') ? forLauncher(stamped) : `#!/usr/bin/env node\n${stamped}`, 0o755);
  }
  return [...packageFolders, ...libraries.packageFolders];
}

function launchersAndBundles() {
  return Object.fromEntries(
    Object.entries(commands).flatMap(([name, entry]) => [
      [`${name}.bundle`, entry],
      [name, 'client/launcher.ts'],
    ]),
  );
}

/** Each `<name>.worker.ts` of the daemon becomes `dist/<name>.worker.js`. */
function workers() {
  const paths = readdirSync(join(root, 'daemon'), { recursive: true }).filter((path) => path.endsWith('.worker.ts'));
  return Object.fromEntries(paths.sort().map((path) => [basename(path, '.ts'), join('daemon', path)]));
}

/** In the form that client/launcher.ts runs. */
function forLauncher(text) {
  // ASCII is read without decoding. The bundler leaves other characters only in comments and regular expressions.
  const ascii = text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `(function (require, module, __filename, __dirname) {${ascii}})`;
}
