import type { DocResult, docMethod } from '../../../protocol/api/doc';
import { asProblem } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { warn } from '../../../protocol/progress';
import type { PackageApi } from '../../core/api/api';
import { docIndexName, docPages } from '../../core/api/doc-pages';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { absolutePath } from '../../core/model/path';
import { namesIn, removeFile } from '../../io/platform/files';
import { keepOutOfGit } from '../../io/store/deps-folder';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';
import { lockOfChosen } from '../../project/selection';
import { refuseLinksBelow, writeChanged } from '../programs';
import { apiOfLocked } from './package-api';

export async function writeDocs(context: Context, params: CheckedParamsOf<typeof docMethod>): Promise<DocResult> {
  const project = openProject(context);
  const { root } = project.workspace;
  const { packages } = lockOfChosen(project.workspace, await currentLock(context, project));
  const wanted = packages.flatMap((locked) => (params.noDeps && locked.source !== 'workspace' ? [] : { locked }));
  const apis = new Map<LockedPackage, PackageApi>();
  await forEachPackage(context, 'Documenting', wanted, async ({ locked }) => {
    try {
      apis.set(locked, await apiOfLocked(context, project, locked));
    } catch (error) {
      const { message, hint } = asProblem(error).problem;
      warn(context, { message: `\`${idOf(locked)}\` is left out: ${message}`, hint });
    }
  });
  const documented = packages.flatMap((locked) => {
    const { name, version, source, dependencies } = locked;
    const api = apis.get(locked);
    const ids = [...new Set(dependencies.map(({ id }) => id))];
    return api ? { name, version: version.text, isMember: source === 'workspace', api, dependencies: ids } : [];
  });

  const folder = absolutePath(root, '.mochi', 'doc');
  const pages = docPages(documented);
  const files = new Map(Array.from(pages, ([name, text]) => [absolutePath(folder, name), text]));
  for (const path of files.keys()) refuseLinksBelow(root, path);
  await writeChanged(files, context.dryRun);
  if (!context.dryRun) {
    keepOutOfGit(absolutePath(root, '.mochi'));
    const stale = namesIn(folder).filter((name) => name.endsWith('.html') && !pages.has(name));
    for (const name of stale) removeFile(absolutePath(folder, name));
  }
  const index = absolutePath(folder, docIndexName);
  return { index, packages: documented.map(({ name, version }) => `${name}@${version}`) };
}
