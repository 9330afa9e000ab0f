import { join } from 'node:path';
import { Folder } from '../support/folder';

export const repository = new Folder(join(import.meta.dirname, '../..'));

const filesIn = (folder: string) => repository.list(folder).map((path) => `${folder}/${path}`);

export const pages = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs')].filter((path) => path.endsWith('.md'));

export const sourceFiles = ['client', 'daemon', 'protocol', 'editor-extension']
  .flatMap(filesIn)
  .filter((path) => path.endsWith('.ts') && !path.includes('node_modules'));

export function readPage(path: string) {
  return repository.read(path).replaceAll('\r\n', '\n');
}
