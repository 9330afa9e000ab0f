import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { lockFileName } from '../core/lockfile/lock';
import { defaultVendorFolder, manifestFileName, workspaceFileName } from '../core/manifest/manifest';
import { absolutePath } from '../core/model/path';
import { removeLeftoversIn } from '../io/platform/temporary-files';
import type { Workspace } from '../io/workspace/workspace';

/** Removes what killed commands were writing in a project, whichever verb they ran. The caller holds its lock. */
export async function tidyProject({ root, members, settings }: Workspace): Promise<void> {
  const vendor = absolutePath(root, settings.vendor ?? defaultVendorFolder);
  const guarded = [manifestFileName, workspaceFileName, lockFileName, basename(vendor)];
  const folders = new Set([root, dirname(vendor), ...members.map(({ directory }) => directory)]);
  for (const folder of folders) await removeLeftoversIn(folder, guarded);
  if (existsSync(vendor)) await removeLeftoversIn(vendor, ['index.json', '.gitattributes', '.gitignore', 'packages']);
}
