import { ProblemError } from '../../../protocol/problem';

export interface PackageFile {
  /** As it is on disk, relative to the package and with forward slashes. */
  readonly path: string;
  readonly size: number;
  readonly isExecutable: boolean;
}

export function unpackable(path: string, fault: string): ProblemError {
  return new ProblemError({
    code: 'M057_PUB_E002',
    message: `cannot pack \`${path}\`: it ${fault}`,
    hint: 'rename or replace it, or leave it out with `exclude` in `[package]` or a `.mochiignore`',
  });
}
