import type { addMethod } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { dependencyKeyPath, type KeyPath, type Manifest } from '../../core/manifest/manifest';
import { definedEntries, type TomlEntries } from '../../core/manifest/toml-text';
import { capabilities } from '../../core/model/capability';
import { importNameOf } from '../../core/model/dependency';
import type { PackageName } from '../../core/model/name';
import { absolutePath, portableRelative } from '../../core/model/path';
import { parseVersion } from '../../core/model/version';
import { nameAtPath, nameInRepository } from '../../io/workspace/package-name-at';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import type { ManifestDrafts } from '../../project/locking/manifest-edits';
import { isOffline } from '../../project/offline';
import { parseChoice } from '../../project/parse-choice';
import type { Project } from '../../project/project';
import { parseExactSpecifier, parseSpecifier } from '../../project/specifier';
import { type AddArgument, parseAddArgument } from './add-argument';
import { inheritedKeysOf, knownSourceOf } from './known-source';

type Params = CheckedParamsOf<typeof addMethod>;

/** A dependency as the command line describes it. */
export interface NewDependency {
  readonly name: PackageName;
  readonly alias?: PackageName;
  readonly features: readonly string[];
  readonly range?: string;
  /** It was written `name@latest`, which moves a dependency that is already there. */
  readonly wantsLatest?: boolean;
  /** The keys that say where it comes from. None for the default registry. */
  readonly source: Readonly<Record<string, string | true>>;
}

const refKeys = ['branch', 'tag', 'rev'] as const;

export async function newDependenciesOf(
  context: Context,
  workspace: Workspace,
  member: LocalPackage,
  params: Params,
): Promise<NewDependency[]> {
  checkFlags(params);
  const words: AddArgument[] = params.packages.length > 0 ? params.packages.map(parseAddArgument) : [{}];
  const additions: NewDependency[] = [];
  for (const word of words) additions.push(await newDependencyOf(context, workspace, member, word, params));
  const twice = additions.map(importNameOf).find((name, index, all) => all.indexOf(name) < index);
  if (twice) throw usageError(`\`${twice}\` is named twice`, 'give one range for it');
  return additions;
}

async function newDependencyOf(
  context: Context,
  workspace: Workspace,
  member: LocalPackage,
  word: AddArgument,
  params: Params,
): Promise<NewDependency> {
  const { path, git, ref } = locationOf(member, word, params);
  const folder = path === undefined ? undefined : absolutePath(context.cwd, path);
  const given = {
    path: folder && portableRelative(member.directory, folder),
    git,
    ...(ref && { [ref.kind]: ref.name }),
    registry: params.from,
  };
  const source = Object.fromEntries(
    Object.entries(given).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );

  const access = { home: context.daemon.home, env: context.env, offline: isOffline(context), project: workspace.root };
  const text =
    word.specifier ?? (folder ? nameAtPath(folder) : await nameInRepository(context, access, git ?? '', ref));
  const { name, range } = (params.exact ? parseExactSpecifier : parseSpecifier)(text, context);
  const renamed = params.rename ?? word.alias;
  const alias = renamed === undefined || renamed === name ? undefined : parseSpecifier(renamed).name;
  const named = { name, alias, features: [...(word.features ?? []), ...params.features] };
  if (text === `${name}@latest`) return { ...named, source, wantsLatest: true };

  const inheritable = [...workspace.members, ...workspace.settings.dependencies].map(importNameOf);
  if (!range && Object.keys(source).length === 0 && inheritable.includes(name))
    return { ...named, source: { workspace: true } };
  // A caret would let one beta float to the next, which may break anything.
  return { ...named, source, range: range && parseVersion(range.text)?.isPrerelease ? `=${range.text}` : range?.text };
}

/** From the argument or from the flags. A ref alone moves a git dependency that is already there. */
function locationOf(
  member: LocalPackage,
  word: AddArgument,
  params: Params,
): Pick<AddArgument, 'path' | 'git' | 'ref'> {
  const countGiven = (...values: unknown[]): number => values.filter((value) => value !== undefined).length;
  if (countGiven(word.path, word.git, params.path, params.git, params.from) > 1)
    throw usageError('a package has one source: a path, a git address or `--from`', 'give one of them');
  const refs = [
    ...(word.ref ? [word.ref] : []),
    ...refKeys.flatMap((kind) => (params[kind] === undefined ? [] : { kind, name: params[kind] })),
  ];
  const path = word.path ?? params.path;
  const mayBeKnown = refs.length > 0 && countGiven(path, params.from) === 0;
  const git = word.git ?? params.git ?? (mayBeKnown ? writtenGitAddress(member, word) : undefined);
  if (refs.length > countGiven(git)) {
    throw usageError(
      '`--branch`, `--tag` and `--rev` go with `--git`, one at a time',
      'write it like `--git URL --tag v1.0.0`',
    );
  }
  return { path, git, ref: refs[0] };
}

function writtenGitAddress({ manifest }: LocalPackage, { specifier }: AddArgument): string | undefined {
  const entry = manifest.package?.release.dependencies.find((each) => importNameOf(each) === specifier);
  const address = entry && manifest.valueAt([...dependencyKeyPath(entry), 'git']);
  return typeof address === 'string' ? address : undefined;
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
  if (refKeys.some((kind) => kind === key)) return source.git !== old.git || refKeys.some((kind) => kind in source);
  return ['workspace', 'path', 'git'].includes(key);
}

export function writeEntry(
  drafts: ManifestDrafts,
  manifest: Manifest,
  path: KeyPath,
  { name, alias, range, source, kept, features: wanted }: NewDependency & { readonly kept: TomlEntries },
  params: Params,
): void {
  const written = drafts.get(manifest, path);
  const features = [...new Set([...((kept.features ?? []) as string[]), ...wanted])];
  const asked = {
    version: range,
    package: alias && name,
    ...source,
    features: features.length > 0 ? features : undefined,
    'default-features': params.noDefaultFeatures ? false : undefined,
    optional: params.optional || undefined,
    capabilities: params.capabilities,
  };
  const first = kept.version === undefined && isFromRegistry(kept) ? definedEntries({ version: range }) : [];
  const entry: TomlEntries = Object.fromEntries([...first, ...definedEntries(kept), ...definedEntries(asked)]);
  const isPlain = typeof written !== 'object' && Object.keys(entry).join() === 'version';
  drafts.set(manifest, path, isPlain ? String(entry.version) : entry);
}

function checkFlags({ packages, path, git, rename, dev, optional, capabilities: pin }: Params): void {
  if (packages.length === 0 && path === undefined && git === undefined)
    throw usageError('`add` needs a package', 'write it like `mochi pkg add @mochi/json`');
  if (packages.length > 1 && (path ?? rename) !== undefined)
    throw usageError(`\`${rename ? '--rename' : '--path'}\` is for one package`, 'run the command once for each');
  if (dev && optional) throw usageError('a dev-dependency cannot be optional', 'drop `--dev` or `--optional`');
  for (const capability of pin ?? []) parseChoice(capability, 'capability', capabilities);
}
