import type { addMethod } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import type { KeyPath, Manifest } from '../../core/manifest/manifest';
import { definedEntries, type TomlEntries } from '../../core/manifest/toml-text';
import { capabilities } from '../../core/model/capability';
import { type PackageName, splitSpecifier } from '../../core/model/name';
import { absolutePath, portableRelative } from '../../core/model/path';
import { parseVersion } from '../../core/model/version';
import { nameAtPath, nameInRepository } from '../../io/workspace/package-name-at';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import type { ManifestDrafts } from '../../project/locking/manifest-edits';
import { isOffline } from '../../project/offline';
import { parseChoice } from '../../project/parse-choice';
import type { Project } from '../../project/project';
import { parseSpecifier } from '../../project/specifier';
import { inheritedKeysOf, knownSourceOf } from './known-source';

type Params = CheckedParamsOf<typeof addMethod>;

/** A dependency as the command line describes it. */
export interface NewDependency {
  readonly name: PackageName;
  readonly range?: string;
  /** It was written `name@latest`, which moves a dependency that is already there. */
  readonly wantsLatest?: boolean;
  /** The keys that say where it comes from. None for the default registry. */
  readonly source: Readonly<Record<string, string | true>>;
}

const refKeys = ['branch', 'tag', 'rev'];

export async function newDependenciesOf(
  context: Context,
  workspace: Workspace,
  member: LocalPackage,
  params: Params,
): Promise<NewDependency[]> {
  checkFlags(params);
  const { git, branch, tag, rev, from } = params;
  const folder = params.path === undefined ? undefined : absolutePath(context.cwd, params.path);
  const given = { path: folder && portableRelative(member.directory, folder), git, branch, tag, rev, registry: from };
  const source = Object.fromEntries(
    Object.entries(given).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );

  const access = { home: context.daemon.home, env: context.env, offline: isOffline(context) };
  const [ref] = (['branch', 'tag', 'rev'] as const).flatMap((kind) =>
    source[kind] ? { kind, name: source[kind] } : [],
  );
  const found = async (): Promise<string> =>
    folder ? nameAtPath(folder) : nameInRepository(context, access, git ?? '', ref);
  const inheritable = [...workspace.members, ...workspace.settings.dependencies].map(({ name }) => name);
  return (params.packages.length > 0 ? params.packages : [await found()]).map((text): NewDependency => {
    const { name, range } = parseSpecifier(text);
    if (text === `${name}@latest`) return { name, source, wantsLatest: true };
    if (!range && Object.keys(source).length === 0 && inheritable.includes(name))
      return { name, source: { workspace: true } };
    // A caret would let one beta float to the next, which may break anything.
    return { name, source, range: range && parseVersion(range.text)?.isPrerelease ? `=${range.text}` : range?.text };
  });
}

/** The keys that an entry keeps, or starts with: all that the command does not speak of. Above all, that is its source. */
export function keptKeysOf(
  project: Project,
  member: LocalPackage,
  written: unknown,
  { name, range, source, wantsLatest }: NewDependency,
): TomlEntries {
  const old = (typeof written === 'string' ? { version: written } : (written ?? {})) as TomlEntries;
  if (Object.keys(source).length > 0) {
    return Object.fromEntries(Object.entries(old).filter(([key]) => !isReplacedBy(source, key, old)));
  }
  if (written === undefined) return knownSourceOf(project, member, name);
  if (!old.workspace) return old;

  // An entry cannot both inherit and have a range, so what it inherited is written out.
  const inherited = inheritedKeysOf(project.workspace, member, name);
  const isMember = project.workspace.members.some((other) => other.name === name);
  if (range === undefined && !(wantsLatest && !isMember && isFromRegistry(inherited))) return old;
  const features = [inherited.features ?? [], old.features ?? []].flat() as string[];
  return { ...inherited, ...old, workspace: undefined, features: features.length > 0 ? features : undefined };
}

export function isFromRegistry({ workspace, path, git }: TomlEntries): boolean {
  return (workspace ?? path ?? git) === undefined;
}

function isReplacedBy(source: NewDependency['source'], key: string, old: TomlEntries): boolean {
  const isSameKind = ['path', 'git'].some((kind) => kind in source && kind in old);
  // Beside `path` or `git`, these say where the published package will find the dependency.
  if (key === 'version') return !isSameKind && !source.registry;
  if (key === 'registry') return !isSameKind;
  if (refKeys.includes(key)) return source.git !== old.git || refKeys.some((kind) => kind in source);
  return ['workspace', 'path', 'git'].includes(key);
}

export function writeEntry(
  drafts: ManifestDrafts,
  manifest: Manifest,
  path: KeyPath,
  { range, source, kept }: NewDependency & { readonly kept: TomlEntries },
  params: Params,
): void {
  const written = drafts.get(manifest, path);
  const features = [...new Set([...((kept.features ?? []) as string[]), ...params.features])];
  const asked = {
    version: range,
    ...source,
    features: features.length > 0 ? features : undefined,
    'default-features': params.noDefaultFeatures ? false : undefined,
    optional: params.optional || undefined,
    capabilities: params.capabilities,
  };
  const first = written === undefined ? definedEntries({ version: range }) : [];
  const entry: TomlEntries = Object.fromEntries([...first, ...definedEntries(kept), ...definedEntries(asked)]);
  const isPlain = typeof written !== 'object' && Object.keys(entry).join() === 'version';
  drafts.set(manifest, path, isPlain ? String(entry.version) : entry);
}

function checkFlags({ packages, path, git, from, branch, tag, rev, dev, optional, capabilities: pin }: Params): void {
  const countGiven = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;
  if (countGiven(path, git, from) > 1)
    throw usageError('`--path`, `--git` and `--from` exclude each other', 'give one source');
  if (countGiven(branch, tag, rev) > countGiven(git)) {
    throw usageError(
      '`--branch`, `--tag` and `--rev` go with `--git`, one at a time',
      'write it like `--git URL --tag v1.0.0`',
    );
  }
  if (packages.length === 0 && countGiven(path, git) === 0)
    throw usageError('`add` needs a package', 'write it like `mochi pkg add @mochi/json`');
  const twice = packages.map((text) => splitSpecifier(text).name).find((name, index, all) => all.indexOf(name) < index);
  if (twice) throw usageError(`\`${twice}\` is named twice`, 'give one range for it');
  if (packages.length > 1 && path !== undefined)
    throw usageError('`--path` holds one package', 'run the command once for each');
  if (dev && optional) throw usageError('a dev-dependency cannot be optional', 'drop `--dev` or `--optional`');
  for (const capability of pin ?? []) parseChoice(capability, 'capability', capabilities);
}
