import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { LeftOut } from '../../../../protocol/pack/pack';
import { warn } from '../../../../protocol/progress';
import { lockFileName } from '../../../core/lockfile/lock';
import { manifestFileName } from '../../../core/manifest/manifest';
import { compareText } from '../../../core/model/collections';
import { type AbsolutePath, absolutePath, isWithin } from '../../../core/model/path';
import { repositoryRoot } from '../../../io/git/repository-root';
import { namesIn, readingIfPresent } from '../../../io/platform/files';
import { yieldToEventLoop } from '../../../io/platform/yield-to-event-loop';
import type { PackageFile } from '../../../io/tarball/package-files';
import type { LocalPackage, Workspace } from '../../../io/workspace/workspace';
import type { Context } from '../../../project/context';
import { describeFile } from './describe-file';
import { Exclusions } from './exclusions';
import { type GitIgnores, noGitIgnores, openGitIgnores } from './git-ignores';
import { IgnoreFile } from './ignore-file';
import { defaultIncludes, leadsThrough, mayMatchBelow, namedPaths, type Pattern, patternsAt } from './patterns';
import { reportLeftOut, warnOfIdleIncludes, warnOfUnreadIgnoreFile } from './report';
import { clutter, leftovers, neverPacked, secrets } from './unwanted';

export interface PackingRules {
  /** The folder is a checkout of a tag, so git tracks all that is in it. */
  readonly isCommitted?: boolean;
  /**
   * As mochid 0.1.0 packed, to repeat a release of that time. It knew nothing of git, editors' leftovers, backslashes
   * or any `.mochiignore` but the one beside the manifest.
   */
  readonly legacy?: boolean;
}

export interface ChosenFiles {
  readonly files: readonly PackageFile[];
  /** What the manifest would have let in. What it excludes itself is not listed. */
  readonly leftOut: readonly LeftOut[];
}

/** The files of a package that go into its tarball, but for the manifest and the lock, which are generated. */
export async function choosePackageFiles(
  context: Context,
  workspace: Workspace,
  member: LocalPackage,
  { isCommitted = false, legacy = false }: PackingRules = {},
): Promise<ChosenFiles> {
  const root = member.directory;
  const walk = new PackageWalk(context, member, legacy);
  await walk.visit('', {
    git: isCommitted || legacy ? noGitIgnores : await openGitIgnores(context, root, workspace.root),
    ignoreFiles: legacy ? [] : IgnoreFile.readAbove(root, workspace.root, mochiIgnore),
    isInIgnored: false,
  });
  const { paths, leftOut } = walk.finish();
  const repository = repositoryRoot(root);
  const top = repository && isWithin(repository, workspace.root) ? repository : workspace.root;
  return { files: paths.map((path) => describeFile(root, top, path)), leftOut };
}

const mochiIgnore = '.mochiignore';

/** What holds in one folder of the package. */
interface Scope {
  readonly git: GitIgnores;
  readonly ignoreFiles: readonly IgnoreFile[];
  /** Git ignores the folder, and it is entered only because the manifest names something in it. */
  readonly isInIgnored: boolean;
}

class PackageWalk {
  readonly #root: AbsolutePath;
  readonly #include: readonly Pattern[];
  readonly #named: readonly Pattern[];
  readonly #wanted: readonly Pattern[];
  readonly #exclusions: Exclusions;
  readonly #kept: string[] = [];
  readonly #gitIgnored: string[] = [];
  readonly #leftOut: LeftOut[] = [];

  constructor(
    private readonly context: Context,
    { directory, manifest }: LocalPackage,
    private readonly legacy: boolean,
  ) {
    this.#root = directory;
    this.#include = patternsAt(manifest, 'include', !legacy);
    this.#named = manifest.package ? namedPaths(manifest.package) : [];
    this.#wanted = [...(manifest.package?.include ? this.#include : defaultIncludes), ...this.#named];
    this.#exclusions = new Exclusions(patternsAt(manifest, 'exclude', !legacy));
  }

  /** `folder` is empty, or ends in a slash. */
  async visit(folder: string, outer: Scope): Promise<void> {
    const directory = absolutePath(this.#root, folder);
    const own = folder && this.legacy ? [] : IgnoreFile.read(this.#root, directory, mochiIgnore);
    this.#exclusions.expectUseOf(own);
    const scope = { ...outer, ignoreFiles: [...outer.ignoreFiles, ...own] };
    for (const entry of readingIfPresent(directory, () => readdirSync(directory, { withFileTypes: true })) ?? []) {
      warnOfUnreadIgnoreFile(this.context, this.#root, folder, entry);
      await this.#consider(folder, entry.name, entry.isDirectory(), scope);
      await yieldToEventLoop(this.context.signal);
    }
  }

  finish(): { paths: string[]; leftOut: LeftOut[] } {
    const kept = this.#kept.map((path) => path.normalize());
    // `src` does not name an ignored file in it. A pattern that matches only ignored files can mean nothing else.
    const naming = [...this.#named, ...this.#include.filter(({ matches }) => !kept.some(matches))];
    const paths = [...this.#kept];
    for (const path of this.#gitIgnored) {
      if (naming.some(({ matches }) => matches(path.normalize()))) paths.push(path);
      else this.#leftOut.push({ path, reason: 'git-ignored' });
    }
    const packed = paths.map((path) => path.normalize());
    const leftOut = this.#leftOut.sort((a, b) => compareText(a.path, b.path));
    for (const warning of this.#exclusions.warnings(packed)) warn(this.context, warning);
    warnOfIdleIncludes(this.context, this.#include, packed);
    reportLeftOut(this.context, leftOut);
    return { paths, leftOut };
  }

  async #consider(folder: string, name: string, isFolder: boolean, scope: Scope): Promise<void> {
    const path = folder + name;
    const composed = path.normalize();
    const slash = isFolder ? '/' : '';
    if (path === manifestFileName || path === lockFileName) return;
    const matches = (pattern: Pattern): boolean => pattern.matches(composed);
    const leadsHere = (pattern: Pattern): boolean => leadsThrough(pattern, composed);
    const mayWant = (each: Pattern): boolean =>
      leadsHere(each) || matches(each) || (isFolder && mayMatchBelow(each, composed));
    if (neverPacked.has(name) || !this.#wanted.some(mayWant))
      return this.#exclusions.noteNeverIncluded(composed + slash);
    if (this.#exclusions.keepOut(composed + slash, scope.ignoreFiles)) return;

    const leaveOut = (reason: LeftOut['reason']): void => void this.#leftOut.push({ path: path + slash, reason });
    const isNamed = this.#named.some(matches) || this.#wanted.some(leadsHere);
    const isIgnored = scope.isInIgnored || scope.git.has(composed + slash);
    if (!isNamed && !this.legacy && leftovers.ignores(name + slash)) return leaveOut('leftover');
    if (!isNamed && clutter.ignores(name + slash)) {
      const holdsSource = isFolder && namesIn(join(this.#root, path)).some((each) => each.endsWith('.mochi'));
      return leaveOut(holdsSource && !isIgnored ? 'source-in-build-folder' : 'clutter');
    }
    if (secrets.ignores(path)) return this.#wanted.some(matches) ? leaveOut('secret') : undefined;
    if (!isFolder) return void (isIgnored ? this.#gitIgnored : this.#kept).push(path);
    if (isIgnored && !isNamed && !scope.isInIgnored) return leaveOut('git-ignored');
    await this.visit(`${path}/`, { ...scope, git: await scope.git.enter(`${path}/`), isInIgnored: isIgnored });
  }
}
