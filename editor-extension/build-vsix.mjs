// Bundles the extension and packs it as mochi-pkg.vsix at the top of the checkout, or at the path given.

import { copyFileSync, cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';

const source = import.meta.dirname;
const packagePath = resolve(process.argv[2] ?? join(source, '../mochi-pkg.vsix'));
const { main } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
const staging = mkdtempSync(join(tmpdir(), 'mochi-vsix-'));
try {
  cpSync(source, staging, { recursive: true });
  copyFileSync(join(source, '../LICENSE'), join(staging, 'LICENSE'));
  await build({
    entryPoints: [join(source, 'extension.ts')],
    outfile: join(staging, main),
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
  });
  await createVSIX({ cwd: staging, packagePath, dependencies: false, allowMissingRepository: true });
} finally {
  rmSync(staging, { recursive: true });
}
