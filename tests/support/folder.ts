import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

export type Files = Record<string, string | Uint8Array>;

/** A scratch folder, with paths given relative to it. */
export class Folder {
  constructor(readonly dir: string) {
    mkdirSync(dir, { recursive: true });
  }

  path(...segments: string[]) {
    return join(this.dir, ...segments);
  }

  write(files: Files) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(path)), { recursive: true });
      writeFileSync(this.path(path), content);
    }
  }

  read(path: string) {
    return readFileSync(this.path(path), 'utf8');
  }

  remove(path: string) {
    rmSync(this.path(path), { recursive: true, force: true });
  }

  exists(path: string) {
    return existsSync(this.path(path));
  }

  /** Every file below the path, sorted, with forward slashes. */
  list(path = '.') {
    return readdirSync(this.path(path), { recursive: true, withFileTypes: true })
      .filter((entry) => !entry.isDirectory())
      .map((entry) => relative(this.path(path), join(entry.parentPath, entry.name)).split(sep).join('/'))
      .sort();
  }
}
