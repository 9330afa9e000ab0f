import { ProblemError } from '../../../protocol/problem';
import { removeValue, setValue, type TomlValue } from '../../core/manifest/edit';
import { valueIn } from '../../core/manifest/field';
import { dependencyKeyPath } from '../../core/manifest/manifest';
import { type Dependency, importNameOf } from '../../core/model/dependency';
import { rangeOf } from '../../core/model/range';
import type { Release } from '../../core/model/release';
import { withoutBuild } from '../../core/model/version';
import { dependencyTable } from '../../io/registry/index-line';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';

/** The `registry` that a dependency gets in the tarball, given the one that its declaration names. */
export type RegistrySpelling = (dependency: Dependency, written: string | undefined) => string | undefined;

interface StandaloneOptions {
  readonly spelling?: RegistrySpelling;
  /** As mochid 0.1.0 wrote it, which kept dev-dependencies on private members, and features that name what is left out. */
  readonly legacy?: boolean;
}

/**
 * A member's manifest as it goes into a tarball, where it can lean on no workspace, folder or repository. What needs
 * no change keeps its bytes.
 */
export function standaloneManifest(
  workspace: Workspace,
  member: LocalPackage,
  { spelling = (_, written) => written, legacy = false }: StandaloneOptions = {},
): string {
  const { manifest, release, askedTargets } = member;
  // A registry's address may be relative, or hold a credential.
  let text = removeValue(removeValue(manifest.file.text, ['workspace']), ['registry']);
  for (const key of manifest.package?.inheritedKeys ?? []) {
    text = setValue(text, ['package', key], workspace.rootManifest.valueAt(['workspace', 'package', key]) as TomlValue);
  }
  const kept = new Set<string>();
  for (const dependency of release.dependencies) {
    const path = dependencyKeyPath(dependency);
    const leans = ['workspace', 'path', 'git'].some((key) => manifest.valueAt([...path, key]) !== undefined);
    const published = leans ? fromRegistry(workspace, member, dependency, legacy) : dependency;
    const written = published?.origin.kind === 'registry' ? published.origin.registry : undefined;
    const registry = published && spelling(dependency, written);
    if (published) kept.add(importNameOf(dependency));
    if (!published) text = removeValue(text, path);
    else if (leans || registry !== written) text = setValue(text, path, declarationOf(published, registry));
  }
  const dropped = release.dependencies.map(importNameOf).filter((name) => !kept.has(name));
  if (!legacy) text = withoutFeatureEntries(text, release, dropped);
  const inheritsTargets = askedTargets.length > 0 && !manifest.package?.defaultTargets && !release.targets;
  return inheritsTargets ? setValue(text, ['targets', 'defaults'], [...askedTargets]) : text;
}

/** A feature may name a dev-dependency that is left out, which would make the manifest invalid. */
function withoutFeatureEntries(text: string, { features }: Release, dropped: readonly string[]): string {
  let edited = text;
  for (const [feature, entries] of features) {
    const namesDropped = (entry: string): boolean =>
      dropped.some(
        (name) => entry.startsWith(`${name}/`) || (entry === name && (name === feature || !features.has(name))),
      );
    const left = entries.filter((entry) => !namesDropped(entry));
    if (left.length < entries.length) edited = setValue(edited, ['features', feature], left);
  }
  return edited;
}

/** As an index line spells it, but that it may name any registry. */
function declarationOf(dependency: Dependency, registry: string | undefined): TomlValue {
  const value = dependencyTable([{ ...dependency, origin: { kind: 'registry' } }])?.[importNameOf(dependency)];
  if (registry === undefined) return value as TomlValue;
  return { ...(typeof value === 'string' ? { version: value } : (value as object)), registry };
}

/** Nothing for a dev-dependency that has no version, since nobody who installs the package needs it. */
function fromRegistry(
  workspace: Workspace,
  member: LocalPackage,
  dependency: Dependency,
  legacy: boolean,
): Dependency | undefined {
  const { name, kind } = dependency;
  const own = dependencyKeyPath(dependency);
  const { manifest, path } = member.declarations.get(dependency) ?? { manifest: member.manifest, path: own };
  const declared = manifest.valueAt(path);
  const registry = valueIn(declared, ['registry']);
  const origin = { kind: 'registry', registry: typeof registry === 'string' ? registry : undefined } as const;
  if (typeof declared === 'string' || valueIn(declared, ['version']) !== undefined) return { ...dependency, origin };

  const isInherited = member.manifest.valueAt([...own, 'workspace']) === true;
  const sibling = isInherited ? workspace.members.find((other) => other.name === name) : undefined;
  // A member that is never published would leave its name to any stranger's package.
  if (kind === 'dev' && sibling && !sibling.manifest.package?.isPublishable && !legacy) return undefined;
  if (sibling) return { ...dependency, origin, range: rangeOf(`^${withoutBuild(sibling.release.version)}`) };
  if (kind === 'dev') return undefined;
  throw new ProblemError({
    code: 'M057_PUB_E005',
    message: `the dependency on \`${name}\` gives no \`version\`, and a packed package can depend only on registry versions`,
    hint: 'add a `version` beside its `path` or `git`: the tarball keeps the range and drops the source',
    ...manifest.placeOf(path),
  });
}
