import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { encodeSource } from '../../core/manifest/encoding';
import { at } from '../../core/model/collections';
import type { AbsolutePath } from '../../core/model/path';
import { writeUnlessDryRun } from '../../io/platform/check-writable';
import { inspectWorkspace } from '../../io/workspace/read-workspace';
import type { Workspace } from '../../io/workspace/workspace';
import { withWriteLock } from '../../io/workspace/write-lock';
import type { Context } from '../../project/context';

export interface RootEdit {
  readonly before: Workspace;
  readonly after: Workspace;
  readonly changed: boolean;
}

/**
 * Rewrites the root manifest, together with any new files. A workspace that is already at fault may be edited, since
 * that is how it gets fixed; an edit that adds a fault is refused.
 */
export function editRoot(
  context: Context,
  root: AbsolutePath,
  edit: Edit,
  newFiles: readonly NewFile[] = [],
): Promise<RootEdit> {
  return withWriteLock(context, context.daemon.home, root, () => applyEdit(context, root, edit, newFiles));
}

type Edit = (workspace: Workspace) => string;

interface NewFile {
  readonly path: AbsolutePath;
  readonly content: string;
}

async function applyEdit(
  context: Context,
  root: AbsolutePath,
  edit: Edit,
  newFiles: readonly NewFile[],
): Promise<RootEdit> {
  const { workspace: before, problems, warnings } = inspectWorkspace(root, context.env);
  for (const warning of warnings) warn(context, warning);
  if (!before) throw new ProblemError(at(problems, 0));
  const { file } = before.rootManifest;
  const unreadable = problems.find(
    ({ code, location }) => location?.file === file.path && /MANIFEST_E0(01|13|15)/.test(code),
  );
  if (unreadable) throw new ProblemError(unreadable);

  const text = edit(before);
  const overlay = new Map([[file.path, text], ...newFiles.map(({ path, content }) => [path, content] as const)]);
  const { workspace: after = before, problems: remaining } = inspectWorkspace(root, context.env, overlay);
  const added = remaining.find(({ message }) => !problems.some((known) => known.message === message));
  if (added) throw new ProblemError(added);

  const changed = text !== file.text;
  const rewritten = changed ? [{ path: file.path, content: encodeSource({ ...file, text }) }] : [];
  await writeUnlessDryRun(context, ...newFiles, ...rewritten);
  return { before, after, changed };
}
