import { posix } from 'node:path';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import type { CreatedWorkspace, workspaceInitMethod } from '../../../protocol/scaffold/scaffold';
import { setValue } from '../../core/manifest/edit';
import { encodeSource } from '../../core/manifest/encoding';
import { workspaceFileName } from '../../core/manifest/manifest';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import { writeUnlessDryRun } from '../../io/platform/check-writable';
import { findRoot } from '../../io/workspace/discover';
import type { ManifestReader } from '../../io/workspace/manifest-reader';
import { covers, expandPattern } from '../../io/workspace/member-patterns';
import { manifestReaderFor, readWorkspace } from '../../io/workspace/read-workspace';
import type { Context } from '../../project/context';
import { memberListOf } from './workspace';

/** A package's own manifest gets the `[workspace]`, and any other folder a `mochi.workspace.toml`. */
export async function initWorkspace(
  context: Context,
  params: CheckedParamsOf<typeof workspaceInitMethod>,
): Promise<CreatedWorkspace> {
  const { cwd, env } = context;
  const reader = manifestReaderFor(cwd, env);
  const file = fileToEdit(reader, cwd);
  const given = params.patterns.map((pattern) => portableRelative(cwd, absolutePath(cwd, pattern)));
  const patterns = given.length > 0 ? given : patternsForPackagesIn(reader, cwd);
  const text = setValue(file.text, ['workspace', 'members'], patterns);
  const workspace = readWorkspace(context, cwd, env, new Map([[file.path, text]]));
  await writeUnlessDryRun(context, { path: file.path, content: encodeSource({ ...file, text }) });
  return { ...memberListOf(workspace), manifest: file.path, patterns };
}

function fileToEdit(reader: ManifestReader, folder: AbsolutePath): SourceFile {
  const own = reader.tryParse(folder, workspaceFileName) ?? reader.tryParse(folder);
  if (!own) return { path: absolutePath(folder, workspaceFileName), text: '[workspace]\n', encoding: 'utf-8' };
  const root = findRoot(reader, folder) ?? { directory: folder, parsed: own };
  const manifest = reader.addToProject(root.parsed);
  reader.throwFirstProblem();
  if (manifest && manifest.valueAt(['workspace', 'members']) === undefined) return manifest.file;
  throw new ProblemError({
    code: 'M057_WORKSPACE_E009',
    message: `\`${folder}\` is already ${root.directory === folder ? 'the root' : 'a member'} of a workspace`,
    hint: '`mochi pkg workspace ls` lists its members, and `mochi pkg new <PATH>` makes another',
    ...manifest?.placeOf(['workspace', 'members']),
  });
}

/** The packages up to two folders down. Those in the second level are listed by a glob, which takes in later ones too. */
function patternsForPackagesIn(reader: ManifestReader, root: AbsolutePath): string[] {
  const withManifest = (pattern: string): string[] =>
    expandPattern(root, pattern)
      .filter((folder) => reader.tryParse(folder) ?? reader.tryParse(folder, workspaceFileName))
      .map((folder) => portableRelative(root, folder));
  const isPlainPackage = (path: string): boolean => {
    const folder = absolutePath(root, path);
    return !reader.tryParse(folder, workspaceFileName) && !reader.tryParse(folder)?.manifest?.workspace;
  };
  const near = withManifest('*');
  const far = withManifest('*/*').filter((path) => !near.some((outer) => covers(outer, path)));
  const asGlob = (path: string): string => {
    const parent = posix.dirname(path);
    return far.filter((other) => covers(parent, other)).every(isPlainPackage) ? `${parent}/*` : path;
  };
  const patterns = [...near.filter(isPlainPackage), ...new Set(far.filter(isPlainPackage).map(asGlob))];
  return patterns.length > 0 ? patterns.sort() : ['packages/*'];
}
