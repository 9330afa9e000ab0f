import { ProblemError } from '../../../../protocol/problem';
import { type Task, warn } from '../../../../protocol/progress';
import type { KeyPath } from '../../../core/manifest/manifest';
import { absolutePath } from '../../../core/model/path';
import { isFile } from '../../../io/platform/files';
import type { PackageFile } from '../../../io/tarball/package-files';
import type { LocalPackage } from '../../../io/workspace/workspace';

/** The packed manifest must not point at a file that stays behind. Without an override's file it cannot even be read. */
export function checkNamedFiles(
  task: Task,
  { directory, manifest }: LocalPackage,
  files: readonly PackageFile[],
): void {
  const packed = new Set(files.map(({ path }) => path.normalize()));
  const staysBehind = (path: string | undefined): path is string =>
    path !== undefined && !packed.has(path.normalize()) && isFile(absolutePath(directory, path));
  const finding = (path: string, key: KeyPath) => ({
    message: `the manifest names \`${path}\`, which is left out of the tarball`,
    hint: 'take it out of `exclude` or `.mochiignore`, or name another file',
    ...manifest.placeOf(key),
  });

  const { readme, targetSettings } = manifest.package ?? {};
  if (staysBehind(readme)) warn(task, finding(readme, ['package', 'readme']));
  for (const [target, { entrypoint, fileOverrides }] of targetSettings ?? []) {
    if (staysBehind(entrypoint)) warn(task, finding(entrypoint, ['targets', target, 'entrypoint']));
    const lost = [...fileOverrides.values()].find(staysBehind);
    if (lost) throw new ProblemError({ code: 'M057_PUB_E005', ...finding(lost, ['targets', target, 'overrides']) });
  }
}
