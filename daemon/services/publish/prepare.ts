import { ProblemError } from '../../../protocol/problem';
import { idOf, type Lock } from '../../core/lockfile/lock';
import { formatLock } from '../../core/lockfile/write';
import { dependencyKeyPath } from '../../core/manifest/manifest';
import type { AbsolutePath } from '../../core/model/path';
import { packagesOf } from '../../core/sbom/from-lock';
import { digestsOf } from '../../io/platform/hashing';
import { checkedRegistryFor } from '../../io/registry/private-names';
import type { Endpoint, RegistrySettings } from '../../io/registry/settings';
import type { Artifact, Build } from '../../io/signing/statement';
import type { Tarball } from '../../io/tarball/write-tarball';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { sourceDateEpoch } from '../../project/source-date-epoch';
import { type Candidate, inspectUpload } from '../hosting';
import type { PackingRules, RegistrySpelling } from '../pack';
import { outputPath, packMember } from '../pack';
import { destinationOf } from './destination';

export interface PublishOptions {
  readonly workspace: Workspace;
  readonly lock: Lock;
  readonly settings: RegistrySettings;
  readonly to?: string;
  /** The tarball's file, or a folder for it. */
  readonly out: string;
}

/** A member as it will be published. Nothing has been written or sent. */
export interface Prepared extends Candidate, Artifact, Tarball {
  readonly endpoint: Endpoint;
  /** Where the tarball is left. */
  readonly path: AbsolutePath;
  readonly build: Build;
}

export async function prepare(
  context: Context,
  occasion: PublishOptions,
  member: LocalPackage,
  rules: PackingRules = {},
): Promise<Prepared> {
  const { workspace, lock, settings, to, out } = occasion;
  const endpoint = destinationOf(settings, member.name, to);
  const path = outputPath(context, member, out);
  const options = { lockText: formatLock(lock), out: path, spelling: spellingFor(occasion, member, endpoint) };
  const tarball = await packMember(context, workspace, member, { ...options, ...rules });
  const candidate = await inspectUpload(context, { tarball: tarball.bytes, origin: path });

  const time = sourceDateEpoch(context.env);
  const dependencies = [...packagesOf(lock, { member: member.name }).values()].flatMap(({ locked }) =>
    locked.digests ? { id: idOf(locked), digests: locked.digests } : [],
  );
  const build = { repository: candidate.section.repository ?? '', sourceDateEpoch: time && time / 1000, dependencies };
  const id = idOf({ name: member.name, version: member.release.version });
  return { ...candidate, ...tarball, id, digests: await digestsOf(tarball.bytes), endpoint, path, build };
}

/** Each member after those that it needs, so that no published release ever lacks a dependency. */
export function inDependencyOrder(members: readonly LocalPackage[]): LocalPackage[] {
  const waiting = new Map(members.map((member) => [member.name, member]));
  const withNeeds = (member: LocalPackage | undefined): LocalPackage[] => {
    if (!member || !waiting.delete(member.name)) return [];
    const needs = member.release.dependencies.filter(({ kind }) => kind !== 'dev');
    return [...needs.flatMap(({ name }) => withNeeds(waiting.get(name))), member];
  };
  return members.flatMap(withNeeds);
}

/** In an index, a dependency is in the same registry unless it says `default`. */
function spellingFor(
  { workspace, settings, to }: PublishOptions,
  member: LocalPackage,
  own: Endpoint,
): RegistrySpelling {
  return (dependency, written) => {
    const { name, kind } = dependency;
    const isSibling = dependency.origin.kind !== 'registry' && workspace.members.some((other) => other.name === name);
    const home = written ?? (isSibling ? to : undefined) ?? checkedRegistryFor(settings, name);
    if (home === own.name) return written === 'default' ? written : undefined;
    if (home === 'default' || kind === 'dev') return home;
    throw new ProblemError({
      code: 'M057_PUB_E005',
      message: `\`${name}\` comes from the registry \`${home}\`, which those who use \`${own.name}\` do not know`,
      hint: `depend only on packages of \`${own.name}\`${own.name === 'default' ? '' : ' and of the default registry'}`,
      ...member.manifest.placeOf(dependencyKeyPath(dependency)),
    });
  };
}
