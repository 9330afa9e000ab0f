import { join } from 'node:path';
import { Folder } from '../support/folder';

export const repository = new Folder(join(import.meta.dirname, '../..'));

export const pages = ['README.md', ...repository.list('docs').map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith('.md'),
);

export function readPage(path: string) {
  return repository.read(path).replaceAll('\r\n', '\n');
}
