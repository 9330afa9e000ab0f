import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dist, readJson, replaceFile, root } from './files.mjs';

/** Bundled packages are not installed beside ours, so their licences have to travel with it. */
export function writeLicences(packageFolders) {
  const sections = [...new Set(packageFolders)].sort().map((folder) => {
    const { name, version, license } = readJson(join(root, folder, 'package.json'));
    const texts = readdirSync(join(root, folder))
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(join(root, folder, file), 'utf8'));
    return [`== ${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  replaceFile(join(dist, 'LICENSES.txt'), [...new Set(sections)].join('\n\n'));
}
