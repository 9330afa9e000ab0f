import { dirname } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { type Manifest, workspaceFileName } from '../../core/manifest/manifest';
import type { ParsedManifest } from '../../core/manifest/parse-manifest';
import { normalPath } from '../../core/manifest/read-values';
import { sortedUnique } from '../../core/model/collections';
import { type AbsolutePath, portableRelative } from '../../core/model/path';
import { statIfPresent } from '../platform/files';
import { type ManifestReader, miscasedManifestHint } from './manifest-reader';
import { covers, expandPattern, isGlob, matches } from './member-patterns';

export interface Root {
  readonly directory: AbsolutePath;
  readonly parsed: ParsedManifest;
}

/** The workspace that the nearest package is a member of, else that package, else the nearest workspace. */
export function findRoot(reader: ManifestReader, start: AbsolutePath): Root | undefined {
  const chain = ancestors(start, reader.ceiling);
  for (const [index, directory] of chain.entries()) {
    const nearest = rootAt(reader, directory);
    if (!nearest) continue;
    if (nearest.parsed.manifest?.workspace) return nearest;
    for (const above of chain.slice(index + 1)) {
      const outer = rootAt(reader, above);
      if (outer && mayHoldMember(reader, outer, directory)) return outer;
    }
    return nearest;
  }
  return undefined;
}

/** The nearest manifest with a `[workspace]`, whether or not `start` is one of its members. */
export function findEnclosingWorkspace(reader: ManifestReader, start: AbsolutePath): Root | undefined {
  for (const directory of ancestors(start, reader.ceiling)) {
    const root = rootAt(reader, directory);
    if (root?.parsed.manifest?.workspace) return root;
  }
  return undefined;
}

export function noManifest(reader: ManifestReader, start: AbsolutePath): ProblemError {
  const miscased = ancestors(start, reader.ceiling).map(miscasedManifestHint).find(Boolean);
  return new ProblemError({
    code: 'M057_RESOLVE_E002',
    message: `no \`mochi.toml\` in \`${start}\` or any folder above it`,
    hint: miscased ?? 'run `mochi pkg init` to make this folder a package, or `mochi pkg new <PATH>` for a new one',
  });
}

/** Without this check, a mistyped `-C` would climb to whatever project lies above it. */
export function checkIsFolder(directory: AbsolutePath): void {
  if (statIfPresent(directory)?.isDirectory()) return;
  throw new ProblemError({ code: 'M057_IO_E001', message: `\`${directory}\` is not a folder`, hint: 'check the path' });
}

/** The folders that `members` less `exclude` gives, each with its pattern. Not all need hold a manifest. */
export function listedFolders(
  reader: ManifestReader,
  root: AbsolutePath,
  { workspace }: Manifest,
): Map<AbsolutePath, string> {
  const folders = new Map<AbsolutePath, string>();
  if (!workspace) return folders;
  for (const pattern of workspace.members) {
    const unsaved = reader.overlaidFolders.filter((folder) => matches(pattern, portableRelative(root, folder)));
    for (const folder of sortedUnique([...expandPattern(root, pattern, workspace.vendor), ...unsaved])) {
      const relative = portableRelative(root, folder);
      if (workspace.exclude.some((excluded) => covers(excluded, relative))) continue;
      if (!folders.has(folder) || !isGlob(pattern)) folders.set(folder, pattern);
    }
  }
  return folders;
}

/** Where a pattern stands in `members` or `exclude`, however it is spelled there. -1 if it does not. */
export function indexOfPattern(manifest: Manifest, list: 'members' | 'exclude', pattern: string): number {
  const written = manifest.valueAt(['workspace', list]);
  return Array.isArray(written) ? written.findIndex((entry) => normalPath(String(entry)) === pattern) : -1;
}

function rootAt(reader: ManifestReader, directory: AbsolutePath): Root | undefined {
  const parsed = reader.tryParse(directory, workspaceFileName) ?? reader.tryParse(directory);
  return parsed && { directory, parsed };
}

/** A root that cannot be read may hold the member, and skipping it would write a stray lock in the member. */
function mayHoldMember(
  reader: ManifestReader,
  { directory, parsed: { manifest, problems } }: Root,
  member: AbsolutePath,
): boolean {
  if (!manifest) return true;
  const looksLikeRoot = manifest.workspace !== undefined || /^\s*\[?\s*workspace/m.test(manifest.file.text);
  return looksLikeRoot && (problems.length > 0 || listedFolders(reader, directory, manifest).has(member));
}

function ancestors(start: AbsolutePath, ceiling: AbsolutePath): AbsolutePath[] {
  const parent = dirname(start) as AbsolutePath;
  return start === ceiling || parent === start ? [start] : [start, ...ancestors(parent, ceiling)];
}
