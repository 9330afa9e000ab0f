import { absolutePath } from '../../core/model/path';
import { isFile, readBytes } from '../../io/platform/files';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import { describeFile } from './files/describe-file';
import { secrets } from './files/unwanted';

/** With `readme.workspace = true`, a member that lacks the file gets the one at that path from the workspace's root. */
export function inheritedReadme(
  { root }: Workspace,
  { directory, manifest }: LocalPackage,
): { readonly path: string; readonly text: string } | undefined {
  const { readme: path, inheritedKeys } = manifest.package ?? {};
  if (path === undefined || !inheritedKeys?.includes('readme') || isFile(absolutePath(directory, path)))
    return undefined;
  if (!isFile(absolutePath(root, path)) || secrets.ignores(path)) return undefined;
  // It refuses a link that leads where no packed file may.
  describeFile(root, root, path);
  return { path, text: readBytes(absolutePath(root, path))?.toString() ?? '' };
}
