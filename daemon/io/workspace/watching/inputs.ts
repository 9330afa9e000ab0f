import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Environment } from '../../../../protocol/environment';
import { ProblemError } from '../../../../protocol/problem';
import { lockFileName } from '../../../core/lockfile/lock';
import type { Manifest } from '../../../core/manifest/manifest';
import { sortedUnique } from '../../../core/model/collections';
import { type AbsolutePath, absolutePath } from '../../../core/model/path';
import { expandPattern } from '../member-patterns';
import { type Inspection, inspectWorkspace } from '../read-workspace';
import type { Workspace } from '../workspace';

/** What a relock reads, by content, and the folders in which it could change. */
export interface Inputs {
  /** Equal exactly when the manifests, and what is wrong with them, are. */
  readonly manifests: string;
  /** Absent where there is no lock. */
  readonly lock?: string;
  readonly folders: readonly AbsolutePath[];
}

/** Works on a broken project too, since the save that fixes it has to be seen. */
export function readInputs(root: AbsolutePath, env: Environment): Inputs {
  const { workspace, problems } = inspect(root, env);
  const manifests = workspace ? manifestsOf(workspace) : [];
  const folders = [
    root,
    ...(workspace ? memberFolders(workspace) : []),
    ...manifests.flatMap(foldersNamedBy),
    ...problems.flatMap(({ location }) => (location ? [absolutePath(location.file, '..')] : [])),
  ];
  return {
    manifests: digest(JSON.stringify([manifests.map(({ file }) => [file.path, file.text]), problems])),
    lock: lockDigest(root),
    folders: sortedUnique(folders.map(nearestExisting)),
  };
}

function inspect(root: AbsolutePath, env: Environment): Pick<Inspection, 'workspace' | 'problems'> {
  try {
    const inspection = inspectWorkspace(root, env);
    // With its manifest gone for a moment, the search climbs to some other project.
    return inspection.workspace && inspection.workspace.root !== root ? { problems: [] } : inspection;
  } catch (error) {
    if (error instanceof ProblemError) return { problems: [error.problem] };
    throw error;
  }
}

function manifestsOf({ rootManifest, members, pathPackages }: Workspace): Manifest[] {
  const own = [...members, ...pathPackages].flatMap(({ manifest, inheritsFrom }) => [
    manifest,
    inheritsFrom ?? manifest,
  ]);
  return [...new Set([rootManifest, ...own])];
}

/** Each level of each pattern, so that a new member is seen from the moment that its folder is made. */
function memberFolders({ root, settings }: Workspace): AbsolutePath[] {
  return settings.members.flatMap((pattern) =>
    pattern
      .split('/')
      .flatMap((_, level, segments) => expandPattern(root, segments.slice(0, level + 1).join('/'), settings.vendor)),
  );
}

/** Its own folder, and those of its path dependencies, which may not be there yet. */
function foldersNamedBy({ file, package: own, workspace }: Manifest): AbsolutePath[] {
  const all = [
    ...(own?.release.dependencies ?? []),
    ...(workspace?.dependencies ?? []),
    ...(workspace?.overrides ?? []),
  ];
  const paths = all.flatMap(({ origin }) => (origin.kind === 'path' ? [origin.path] : []));
  return ['.', ...paths].map((path) => absolutePath(dirname(file.path), path));
}

function nearestExisting(folder: AbsolutePath): AbsolutePath {
  const parent = absolutePath(folder, '..');
  return existsSync(folder) || parent === folder ? folder : nearestExisting(parent);
}

function lockDigest(root: AbsolutePath): string | undefined {
  try {
    return digest(readFileSync(absolutePath(root, lockFileName)));
  } catch {
    return undefined;
  }
}

function digest(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}
