import { build } from 'esbuild';
import { root } from './files.mjs';

/** Bundles in memory, and lists the folders of the packages that went in. */
export async function bundle(options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    // CommonJS starts faster than ES modules, and an `import()` that stayed one would load the module loader.
    format: 'cjs',
    supported: { 'dynamic-import': false },
    preserveSymlinks: true,
    logLevel: 'warning',
    write: false,
    metafile: true,
    ...options,
  });
  const folders = Object.keys(metafile.inputs).map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]);
  return { files: outputFiles, packageFolders: [...new Set(folders.filter(Boolean))] };
}
