import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { placeholderRepository } from '../../core/manifest/template';
import { listOfLiterals } from '../../core/model/english-list';
import { fits } from '../../core/model/range';
import { endpointsOf } from '../../io/registry/settings';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { choosePackageFiles, inheritedReadme } from '../pack';
import { defaultEntry, undeclaredCapabilities } from '../programs';
import { currentIndex } from './destination';
import { inDependencyOrder, type Prepared, type PublishOptions } from './prepare';

/** For `--workspace`. */
export function membersToPublish(workspace: Workspace): LocalPackage[] {
  const members = workspace.chosen ?? workspace.members;
  const offered = members.filter(({ manifest }) => manifest.package?.isPublishable);
  // With none to publish, the pre-flight check says why.
  return inDependencyOrder(offered.length > 0 ? offered : members);
}

/** What a package needs before strangers depend on it. Every missing field is named at once. */
export async function preflight(context: Context, workspace: Workspace, member: LocalPackage): Promise<void> {
  refuseIfPrivate(member);
  const { name, directory, manifest, release } = member;
  const { description, repository, readme = 'README.md', targetSettings } = manifest.package ?? {};
  const { files: chosen } = await choosePackageFiles({ ...context, report: () => {} }, workspace, member);
  const has = (file: string): boolean =>
    chosen.some(({ path }) => path.normalize() === posix.normalize(file.normalize()));
  const lacks = (file: string): string =>
    existsSync(join(directory, file))
      ? `\`${file}\` is left out of the tarball by \`include\`, \`exclude\`, \`.mochiignore\` or \`.gitignore\``
      : `there is no file \`${file}\``;
  const entries = [...(targetSettings?.values() ?? [])].flatMap(({ entrypoint }) => entrypoint ?? []);
  const lostEntry = (entries.length > 0 ? entries : [defaultEntry]).find((file) => !has(file));
  const noEntry = `${lacks(lostEntry ?? defaultEntry)}${entries.length > 0 ? '' : ', and no target has an `entrypoint`'}`;
  const fields = [
    { field: 'description', value: description?.trim(), expected: 'one sentence, for search' },
    { field: 'license', value: release.license, expected: 'an SPDX expression, such as `MIT`' },
    { field: 'readme', value: has(readme) || inheritedReadme(workspace, member), expected: lacks(readme) },
    { field: 'repository', value: repository?.trim(), expected: 'the address of its source, for `rebuild`' },
    { field: 'targets', value: lostEntry === undefined, expected: noEntry },
  ];
  const missing = fields.filter(({ value }) => !value);
  if (missing.length > 0) {
    const summary = `\`${name}\` cannot be published without ${listOfLiterals(missing.map(({ field }) => field))}`;
    throw new ProblemError({
      code: 'M057_PUB_E001',
      message: [summary, ...missing.map(({ field, expected }) => `${field}: ${expected}`)].join('\n'),
      hint: 'add what is missing, and check again with `mochi pkg publish --dry-run`',
      ...manifest.placeOfKey(['package']),
    });
  }
  if (repository === placeholderRepository) {
    const hint = 'write the address of its source there, and check `description` and `license` too';
    warn(context, {
      message: '`repository` is still the placeholder of a new package',
      hint,
      ...manifest.placeOf(['package', 'repository']),
    });
  }
  const [undeclared, ...related] = undeclaredCapabilities(context, member);
  if (undeclared) throw new ProblemError({ ...undeclared, related });
}

export function refuseIfPrivate({ name, manifest }: LocalPackage): void {
  if (manifest.package?.isPublishable) return;
  throw new ProblemError({
    code: 'M057_PUB_E011',
    message: `\`${name}\` is marked as not for publishing`,
    hint: 'remove `publish = false` if it is meant to be published',
    ...manifest.placeOf(['package', 'publish']),
  });
}

/** What the author has from a folder or from git, those who install the release must find in the registry. */
export async function refuseMissingDependencies(
  context: Context,
  { lock, settings }: PublishOptions,
  { id, section, endpoint }: Prepared,
  together: readonly LocalPackage[],
): Promise<void> {
  for (const { name, kind, range, origin } of section.release.dependencies) {
    if (kind === 'dev' || !lock.packages.some((locked) => locked.name === name && !locked.digests)) continue;
    if (together.some((member) => member.name === name && fits(range, member.release.version))) continue;
    const home = origin.kind === 'registry' && origin.registry ? endpointsOf(settings, origin.registry)[0] : endpoint;
    const { releases } = await currentIndex(context, home, name);
    if (releases.some(({ version, published }) => !published.yanked && fits(range, version))) continue;
    throw new ProblemError({
      code: 'M057_PUB_E005',
      message: `nobody could install \`${id}\`: \`${home.address.text}\` has no release of \`${name} ${range.text}\``,
      hint: `publish \`${name}\` first; \`--workspace\` publishes members in that order`,
    });
  }
}
