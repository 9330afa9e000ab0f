import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeShared } from './shared-folder';

const files = [
  // Without one, Cloudflare Pages answers every missing file with the home page and status 200.
  { path: '404.html', content: '<!doctype html>\n<title>Not found</title>\n<p>This registry has no such file.</p>\n' },
  // Without it, GitHub Pages drops the folders that start with `_`, where a package such as `my_lib` is.
  { path: '.nojekyll', content: '' },
];

/** What static hosts need in order to serve a registry's folder as it is. A file of the same name stays. */
export function addStaticHostFiles(folder: string): Promise<void> {
  return writeShared(folder, ...files.filter(({ path }) => !existsSync(join(folder, path))));
}
