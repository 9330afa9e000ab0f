import { didYouMean } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import { type Task, warn } from '../../../protocol/progress';
import { leavesFolder } from '../../core/manifest/read-values';
import { compareText, getOrAdd } from '../../core/model/collections';
import { type Dependency, type GitRef, type Origin, originKey } from '../../core/model/dependency';
import { repositoryKey } from '../../core/model/git-repository';
import type { PackageName } from '../../core/model/name';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { checkoutCommit } from '../git/checkout';
import { pinnedCommit, resolveRef } from '../git/commits';
import { missingContentWarnings } from '../git/missing-content';
import type { GitAccess } from '../git/repository';
import { outsidePackage } from './inherit';
import { ManifestReader } from './manifest-reader';
import { expandPattern } from './member-patterns';
import type { PackageFolder } from './members';
import { packageAtPath } from './path-packages';
import type { Declaration, LocalPackage, Workspace } from './workspace';

/** A package in a checkout. What it reaches by `path` inside the repository has a git origin like its own. */
export interface GitPackage extends LocalPackage {
  readonly url: string;
  readonly ref?: GitRef;
  readonly commit: string;
  /** From the repository's root, if it is not there. */
  readonly path?: string;
}

export interface GitPins extends GitAccess {
  /** The commit to keep. Without one, the ref is looked up anew. */
  lockedCommit(url: string, name: PackageName, ref: GitRef | undefined): string | undefined;
}

/** Every git package that the workspace reaches, transitively, sorted by name. */
export async function readGitPackages(task: Task, workspace: Workspace, pins: GitPins): Promise<GitPackage[]> {
  const queue = gitRequestsOf(workspace);
  const access = { ...pins, project: workspace.root, addresses: gitAddressesOf(workspace) };
  const settled = new Set([...workspace.members, ...workspace.settings.overrides].map(({ name }) => name));
  const tips = new Map<string, Promise<string>>();
  const found = new Map<PackageName, GitPackage>();

  const checkoutFor = async ({ name, origin }: Request): Promise<Checkout> => {
    const { url, ref } = origin;
    const locked = pins.lockedCommit(url, name, ref);
    const commit = locked
      ? await pinnedCommit(task, access, url, ref, locked)
      : await getOrAdd(tips, sourceKey(origin), () => resolveRef(task, access, url, ref));
    return { commit, root: await checkoutCommit(task, access, url, commit) };
  };

  for (const request of queue) {
    const known = found.get(request.name);
    if (known) {
      checkSameSource(known, request);
      continue;
    }
    const checkout = request.inside ?? (await checkoutFor(request).catch((error) => blame(error, request)));
    const { loaded, requests } = load(task, request, checkout, settled);
    found.set(request.name, loaded);
    queue.push(...requests);
  }
  return [...found.values()].sort((a, b) => compareText(a.name, b.name));
}

/** For `GitAccess.addresses`. A lock holds no credentials, so whoever checks out a locked commit needs these. */
export function gitAddressesOf(workspace: Workspace): Map<string, string> {
  const written = gitRequestsOf(workspace).map(
    ({ origin, declaration: { manifest, path } }) => [origin.url, String(manifest.valueAt([...path, 'git']))] as const,
  );
  return new Map(written.filter(([url, address]) => url !== address));
}

type GitOrigin = Extract<Origin, { kind: 'git' }>;

interface Request {
  readonly name: PackageName;
  readonly origin: GitOrigin;
  readonly declaration: Declaration;
  /** Set where a package of the same checkout reaches it by `path`. */
  readonly inside?: Checkout;
}

interface Checkout {
  readonly commit: string;
  readonly root: AbsolutePath;
  readonly folder?: PackageFolder;
}

function gitRequestsOf({ members, pathPackages, settings, rootManifest }: Workspace): Request[] {
  const isMember = (name: PackageName): boolean => members.some((member) => member.name === name);
  const overridden = new Set(settings.overrides.map(({ name }) => name));
  const overrides = settings.overrides.map((override): [Dependency, Declaration] => [
    override,
    { manifest: rootManifest, path: ['workspace', 'overrides', override.name] },
  ]);
  const declared = [...members, ...pathPackages].flatMap(({ declarations }) =>
    [...declarations.keys()].some(({ origin }) => origin.kind === 'git') ? [...declarations] : [],
  );
  return [...overrides, ...declared.filter(([{ name }]) => !overridden.has(name))].flatMap(
    ([{ name, origin }, declaration]) =>
      origin.kind === 'git' && !isMember(name) ? [{ name, origin, declaration }] : [],
  );
}

/** `settled` are the names that the workspace decides, whatever a git package says of them. */
function load(
  task: Task,
  request: Request,
  { commit, root, folder: known }: Checkout,
  settled: ReadonlySet<PackageName>,
): { loaded: GitPackage; requests: Request[] } {
  const reader = new ManifestReader(root);
  let folder = known;
  try {
    folder ??= findInCheckout(reader, root, request);
  } finally {
    // A package that is not found may be in a submodule.
    for (const warning of missingContentWarnings(request.origin.url, root, folder?.directory ?? root))
      warn(task, warning);
  }
  const { directory: packageFolder } = folder;
  const requests: Request[] = [];
  const local = outsidePackage(reader, folder, (dependency, declaration) => {
    const { name, origin } = dependency;
    if (settled.has(name)) return origin.kind === 'path' ? { ...dependency, origin: request.origin } : dependency;
    if (origin.kind === 'git') requests.push({ name, origin, declaration });
    if (origin.kind !== 'path') return dependency;

    const directory = absolutePath(packageFolder, origin.path);
    if (leavesFolder(portableRelative(root, directory))) {
      return reader.fail({
        code: 'M057_GIT_E003',
        message: `\`${request.name}\` depends on \`${name}\` by a path that leaves \`${request.origin.url}\``,
        hint: `give \`${name}\` a source of its own in \`[workspace.overrides]\``,
        ...declaration.manifest.placeOf([...declaration.path, 'path']),
      });
    }
    const sibling = packageAtPath(reader, dependency, directory, declaration);
    requests.push({ name, origin: request.origin, declaration, inside: { commit, root, folder: sibling } });
    return { ...dependency, origin: request.origin };
  });
  reader.throwFirstProblem();
  const { url, ref } = request.origin;
  const path = folder.directory === root ? undefined : portableRelative(root, folder.directory);
  return { loaded: { ...local, url, ref, commit, path }, requests };
}

/** The package of that name nearest to the root, so that a copy among test data does not win. */
function findInCheckout(reader: ManifestReader, root: AbsolutePath, request: Request): PackageFolder {
  const names: string[] = [];
  let broken: ProblemError | undefined;
  for (const directory of foldersFromTheTop(root)) {
    const parsed = reader.tryParse(directory);
    const section = parsed?.manifest?.package;
    const manifest = section?.name === request.name && parsed && reader.addToProject(parsed);
    if (manifest) return { directory, manifest, section };
    if (parsed?.problems[0]) broken ??= new ProblemError(parsed.problems[0]);
    else if (section) names.push(section.name);
  }
  if (broken && names.length === 0) throw broken;
  const others = names.length > 0 ? `it has \`${names.slice(0, 5).join('`, `')}\`` : 'it has no `mochi.toml`';
  throw new ProblemError({
    code: 'M057_WORKSPACE_E007',
    message: `\`${request.origin.url}\` has no package \`${request.name}\`; ${others}`,
    hint: didYouMean(request.name, names, 'check the name, the address and the ref'),
    ...request.declaration.manifest.placeOfKey(request.declaration.path),
  });
}

/** The scan is put off until the root has been tried, which is where most packages are. */
export function* foldersFromTheTop(root: AbsolutePath): Generator<AbsolutePath> {
  yield root;
  const depthOf = (folder: string): number => folder.split(/[\\/]/).length;
  yield* expandPattern(root, '**/*').sort((a, b) => depthOf(a) - depthOf(b));
}

function sourceKey(origin: GitOrigin): string {
  return originKey({ ...origin, url: repositoryKey(origin.url) });
}

function checkSameSource(known: GitPackage, { name, origin, declaration }: Request): void {
  const first: GitOrigin = { kind: 'git', url: known.url, ref: known.ref };
  if (sourceKey(first) === sourceKey(origin)) return;
  throw new ProblemError({
    code: 'M057_WORKSPACE_E001',
    message: `\`${name}\` is wanted both from \`${originKey(first)}\` and from \`${originKey(origin)}\``,
    hint: 'make the two agree, or choose one in `[workspace.overrides]`',
    ...declaration.manifest.placeOfKey(declaration.path),
  });
}

/** Git knows nothing of manifests, so its problems get their place here. */
function blame(error: unknown, { declaration: { manifest, path } }: Request): never {
  throw error instanceof ProblemError ? new ProblemError({ ...manifest.placeOf(path), ...error.problem }) : error;
}
