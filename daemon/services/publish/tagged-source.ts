import { ProblemError } from '../../../protocol/problem';
import { isGitRefName, withoutCredentials } from '../../core/manifest/git-address';
import { withInheritedValues } from '../../core/manifest/inherit-package';
import { listOf } from '../../core/model/english-list';
import { type PackageName, splitName } from '../../core/model/name';
import type { AbsolutePath } from '../../core/model/path';
import type { Version } from '../../core/model/version';
import { checkoutCommit } from '../../io/git/checkout';
import { resolveRef } from '../../io/git/commits';
import { findRoot } from '../../io/workspace/discover';
import { foldersFromTheTop } from '../../io/workspace/git-packages';
import { ManifestReader } from '../../io/workspace/manifest-reader';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';

export interface TaggedSource {
  readonly repository: string;
  readonly tag: string;
  readonly commit: string;
  readonly root: AbsolutePath;
}

/** Those that name the package go first, since in a repository of several the plain one may be another's. */
export function tagsOf({ name, version: { text } }: { name: PackageName; version: Version }): string[] {
  return [`${name}@${text}`, `${splitName(name).base}-v${text}`, `v${text}`, text];
}

/** The first of the tags that the repository has. No hook, filter or submodule of it is run or read. */
export async function checkoutTag(context: Context, address: string, tags: readonly string[]): Promise<TaggedSource> {
  const { daemon, env } = context;
  const repository = withoutCredentials(address);
  const access = { home: daemon.home, env, offline: isOffline(context), addresses: new Map([[repository, address]]) };
  let offlineMiss: ProblemError | undefined;
  for (const tag of tags.filter(isGitRefName)) {
    const commit = await resolveRef(context, access, repository, { kind: 'tag', name: tag }).catch((error: unknown) => {
      if (!(error instanceof ProblemError)) throw error;
      if (error.problem.code === 'M057_OFFLINE_E001') offlineMiss ??= error;
      else if (error.problem.code !== 'M057_GIT_E002') throw error;
    });
    if (commit) return { repository, tag, commit, root: await checkoutCommit(context, access, repository, commit) };
  }
  throw (
    offlineMiss ??
    noSource(
      `\`${repository}\` has no tag ${listOf(
        tags.map((tag) => `\`${tag}\``),
        'or',
      )}`,
    )
  );
}

/** Of each name the one nearest to the root, so that a copy among test data does not win. */
export function packagesIn({ root }: TaggedSource): { name: PackageName; version: Version; directory: AbsolutePath }[] {
  const reader = new ManifestReader(root);
  const found = [...foldersFromTheTop(root)].flatMap((directory) => {
    const own = reader.tryParse(directory)?.manifest;
    const shared = own?.package?.inheritedKeys.length ? findRoot(reader, directory)?.parsed.manifest : undefined;
    const section = (own && shared ? withInheritedValues(own, shared) : own)?.package;
    return section ? { name: section.name, version: section.release.version, directory } : [];
  });
  return found.filter((each) => each === found.find(({ name }) => name === each.name));
}

export function noSource(message: string): ProblemError {
  const hint = 'if you know where its source is, name that with `--from-source REPO@TAG`';
  return new ProblemError({ code: 'M057_REPRO_E004', message, hint });
}
