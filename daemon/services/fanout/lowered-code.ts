import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { Target } from '../../core/model/target';
import { fileProblem } from '../../io/platform/file-errors';
import { unpackable } from '../../io/tarball/package-files';
import { PortablePaths } from '../../io/tarball/portable-paths';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Files } from './drivers/driver';

const litter = /(^|\/)(__pycache__|node_modules)\/|(^|\/)\.DS_Store$|\.pyc$/;

/** A target's code. */
export interface Code {
  readonly files: Files;
  /** It holds that of its Mochi dependencies too, so they need not be published there. */
  readonly isBundled: boolean;
}

/** `packed` holds the files of the package that may be published. */
export async function prebuiltCode(
  member: LocalPackage,
  target: Target,
  prebuilt: string,
  packed: readonly string[],
): Promise<Code> {
  const place = member.manifest.placeOf(['targets', target, 'prebuilt']);
  if (prebuilt === '.') {
    const message = "`prebuilt` cannot be the package's own folder";
    throw new ProblemError({ code: 'M057_FAN_E002', message, hint: 'build into a folder such as `dist`', ...place });
  }
  const paths = packed.flatMap((path) => (path.startsWith(`${prebuilt}/`) ? path.slice(prebuilt.length + 1) : []));
  const files = await readCode(absolutePath(member.directory, prebuilt), paths);
  if (files.size > 0) return { files, isBundled: false };
  throw new ProblemError({
    code: 'M057_FAN_E002',
    message: `the \`prebuilt\` folder \`${prebuilt}\` is missing or empty`,
    hint: 'build into it first, and check that neither `exclude` nor `.mochiignore` covers it',
    ...place,
  });
}

export function readCode(folder: AbsolutePath, paths: readonly string[]): Promise<Files> {
  return readFiles(
    folder,
    paths.filter((path) => !litter.test(path)),
  );
}

/** By their composed names, since macOS may spell an accent another way than Linux does. */
export async function readFiles(folder: AbsolutePath, paths: readonly string[]): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  const portable = new PortablePaths();
  for (const path of paths) {
    const fault = portable.admit(path.normalize(), 'file');
    if (fault) throw unpackable(path, fault);
    const content = await readFile(join(folder, path)).catch((error: unknown) => {
      throw fileProblem(error, 'read', join(folder, path));
    });
    files.set(path.normalize(), content);
  }
  return files;
}
