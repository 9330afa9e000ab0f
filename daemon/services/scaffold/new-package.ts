import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import type { CreatedPackage, initMethod, newMethod } from '../../../protocol/scaffold/scaffold';
import { shellWord } from '../../../protocol/shell-word';
import { setValue } from '../../core/manifest/edit';
import { type Manifest, manifestFileName, workspaceFileName } from '../../core/manifest/manifest';
import { inheritableKeys } from '../../core/manifest/schema';
import { packageTemplate } from '../../core/manifest/template';
import { isPackageName, isWindowsDeviceName, nameHint, type PackageName, splitName } from '../../core/model/name';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { writeUnlessDryRun } from '../../io/platform/check-writable';
import { fileProblem } from '../../io/platform/file-errors';
import { statIfPresent } from '../../io/platform/files';
import { findEnclosingWorkspace } from '../../io/workspace/discover';
import { isExcluded, withMember } from '../../io/workspace/membership';
import { manifestReaderFor } from '../../io/workspace/read-workspace';
import type { Context } from '../../project/context';
import { editRoot } from './edit-workspace-root';

/** `path` is a folder, whose last part names the package, or a scoped name, whose last part names the folder. */
export async function newPackage(
  context: Context,
  { path, name, kind }: CheckedParamsOf<typeof newMethod>,
): Promise<CreatedPackage> {
  const isScopedName = name === undefined && path.startsWith('@');
  const checked = checkName(name ?? (isScopedName ? path : basename(absolutePath(context.cwd, path))));
  const directory = absolutePath(context.cwd, isScopedName ? splitName(checked).base : path);
  if (!isVacant(directory)) {
    throw new ProblemError({
      code: 'M057_WORKSPACE_E009',
      message: `\`${directory}\` already exists`,
      hint: `choose another name, or run \`mochi pkg init ${shellWord(directory)}\``,
    });
  }
  return create(context, directory, checked, kind);
}

export async function initPackage(
  context: Context,
  { path = '.', name, kind }: CheckedParamsOf<typeof initMethod>,
): Promise<CreatedPackage> {
  const cwd = absolutePath(context.cwd, path);
  const existing = [manifestFileName, workspaceFileName].find((file) => statIfPresent(absolutePath(cwd, file)));
  if (existing) {
    throw new ProblemError({
      code: 'M057_WORKSPACE_E009',
      message: `\`${absolutePath(cwd, existing)}\` already exists`,
      hint: 'run `mochi pkg new <PATH>` for another package',
    });
  }
  const fromFolder = basename(cwd)
    .toLowerCase()
    .replace(/[^a-z0-9_]+/g, '-')
    .replace(/^[-_]+|-$/g, '');
  return create(context, cwd, checkName(name ?? (fromFolder || basename(cwd))), kind);
}

async function create(
  context: Context,
  directory: AbsolutePath,
  name: PackageName,
  kind: CreatedPackage['kind'],
): Promise<CreatedPackage> {
  const files = Object.entries(packageTemplate(name, kind))
    .map(([file, content]) => ({ path: absolutePath(directory, file), content }))
    .filter(({ path }) => !statIfPresent(path));
  const created = { name, kind, directory, files: files.map(({ path }) => portableRelative(directory, path)) };

  const root = findEnclosingWorkspace(manifestReaderFor(context.cwd, context.env), absolutePath(dirname(directory)));
  const manifest = root?.parsed.manifest;
  // A `[workspace]` without `members` holds only settings, and takes no one in.
  const joins =
    root &&
    manifest?.valueAt(['workspace', 'members']) &&
    !isExcluded(manifest, portableRelative(root.directory, directory));
  if (!joins || !manifest) {
    await writeUnlessDryRun(context, ...files);
    return created;
  }
  const path = portableRelative(root.directory, directory);
  await editRoot(
    context,
    root.directory,
    (workspace) => withMember(workspace.rootManifest, path),
    files.map((file) =>
      basename(file.path) === manifestFileName ? { ...file, content: inheritingFrom(manifest, file.content) } : file,
    ),
  );
  return { ...created, workspace: root.directory };
}

/** As in cargo, a new member takes whatever `[workspace.package]` offers. */
function inheritingFrom(root: Manifest, text: string): string {
  return inheritableKeys
    .filter((key) => root.valueAt(['workspace', 'package', key]) !== undefined)
    .reduce((edited, key) => setValue(edited, ['package', key], { workspace: true }), text);
}

function checkName(name: string): PackageName {
  if (!isPackageName(name)) {
    const hint = `${nameHint(name)}; \`--name\` sets a name other than the folder's`;
    throw new ProblemError({ code: 'M057_MANIFEST_E003', message: `\`${name}\` is not a valid package name`, hint });
  }
  if (isWindowsDeviceName(name)) {
    const message = `\`${name}\` cannot be a package name, since Windows keeps it for a device`;
    throw new ProblemError({ code: 'M057_MANIFEST_E003', message, hint: 'choose another name' });
  }
  return name;
}

function isVacant(directory: AbsolutePath): boolean {
  const stats = statIfPresent(directory);
  try {
    return !stats || (stats.isDirectory() && readdirSync(directory).length === 0);
  } catch (error) {
    throw fileProblem(error, 'read', directory);
  }
}
