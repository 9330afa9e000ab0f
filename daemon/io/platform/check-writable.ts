import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorCode, fileProblem } from './file-errors';

/** For a dry run: fails as writing a file there would, with the folders that it lacks, and writes nothing. */
export function checkWritable(file: string): void {
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    try {
      // With a slash, a file that is in the way fails too.
      statSync(`${folder}/.`);
      accessSync(folder, constants.W_OK);
      return;
    } catch (error) {
      if (errorCode(error) !== 'ENOENT' || folder === dirname(folder)) throw fileProblem(error, 'write', file);
    }
  }
}
