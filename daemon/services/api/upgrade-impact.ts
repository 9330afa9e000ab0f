import type { Impact } from '../../../protocol/api/impact';
import { asProblem, nothingIfProblem } from '../../../protocol/failure';
import { type BrokenLine, ProblemError } from '../../../protocol/problem';
import type { PackageApi } from '../../core/api/api';
import { diffApi } from '../../core/api/diff';
import { ProjectUses } from '../../core/api/impact';
import { loadGraph } from '../../core/linker/module-graph';
import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { dependencyKeyPath } from '../../core/manifest/manifest';
import { compareText } from '../../core/model/collections';
import { importNameOf } from '../../core/model/dependency';
import { splitSpecifier } from '../../core/model/name';
import type { Release } from '../../core/model/release';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import { isolatedSources, onDiskOf, SourceFiles } from '../programs';
import { allModulesOf } from './own-modules';
import { apiOfLocked } from './package-api';

/** Says what other releases of its dependencies would break in a project, whose code it reads once. */
export class UpgradeImpact {
  #knownUses: ProjectUses | ProblemError | undefined;

  /** `lock` has the releases that the code was written for. */
  constructor(
    private readonly context: Context,
    private readonly project: Project,
    private readonly lock: Pick<Lock, 'packages'>,
  ) {}

  /** False also where the project's code cannot be read. */
  imports(name: string): boolean {
    try {
      return this.#uses.imports(name);
    } catch (error) {
      return nothingIfProblem(error) ?? false;
    }
  }

  ofRelease(locked: LockedPackage, { version, published }: Release): Promise<Impact> {
    const digests = published && { blake3: published.blake3, sha256: published.sha256 };
    return this.of(locked, { ...locked, version, digests });
  }

  /** Without `to`, the package goes. It reads only the releases that the code uses, and never fails for want of one. */
  async of(from: LockedPackage, to: LockedPackage | undefined): Promise<Impact> {
    try {
      const lines = await this.#brokenLines(from, to);
      const distinct = new Map(lines.map((each) => [`${each.file} ${each.line} ${each.item}`, each]));
      return { breaks: [...distinct.values()].sort((a, b) => compareText(a.file, b.file) || a.line - b.line) };
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      return { impactUnknown: error.message.split('\n', 1)[0] };
    }
  }

  async #brokenLines(from: LockedPackage, to: LockedPackage | undefined): Promise<BrokenLine[]> {
    const { name } = from;
    const handedOver = await this.#typesHandedOver(this.#uses, name);
    const features = this.#featuresAskedOf(name);
    if (!this.#uses.imports(name) && handedOver.length + features.length === 0) return [];

    const old = await apiOfLocked(this.context, this.project, from);
    const next = to ? await apiOfLocked(this.context, this.project, to) : { ...old, items: [] };
    refuseUnread(from, old);
    if (to) refuseUnread(to, next);
    const changes = diffApi(old, next);
    const isDropped = (item: string): boolean => old.features.has(item) && !next.features.has(item);
    return [...this.#uses.brokenBy(name, old, changes, handedOver), ...features.filter(({ item }) => isDropped(item))];
  }

  get #members(): readonly LocalPackage[] {
    return this.project.workspace.chosen ?? this.project.workspace.members;
  }

  get #uses(): ProjectUses {
    try {
      this.#knownUses ??= this.#readUses();
    } catch (error) {
      this.#knownUses = asProblem(error);
    }
    if (this.#knownUses instanceof ProblemError) throw this.#knownUses;
    return this.#knownUses;
  }

  #readUses(): ProjectUses {
    const files = new SourceFiles(this.context.daemon.links, this.project.options.overlay);
    const members = new Map(this.#members.map((member) => [isolatedSources(onDiskOf(member), 'vm3', false), member]));
    const roots = [...members.keys()].flatMap((owner) => allModulesOf(files, files, owner));
    return new ProjectUses(loadGraph(files, roots, () => true).modules, ({ owner }, { specifier }) => {
      const { dependencies = [] } = members.get(owner)?.release ?? {};
      return dependencies.find((each) => specifier.kind === 'package' && importNameOf(each) === specifier.name)?.name;
    });
  }

  /** The package's types that turn up in what the project uses of its dependents. */
  async #typesHandedOver(uses: ProjectUses, name: string): Promise<string[]> {
    const dependents = this.lock.packages.filter(
      (locked) => uses.imports(locked.name) && locked.dependencies.some(({ id }) => splitSpecifier(id).name === name),
    );
    const types: string[] = [];
    for (const locked of dependents) {
      const items = uses.reachedIn(locked.name, await apiOfLocked(this.context, this.project, locked));
      for (const type of items.flatMap(({ foreignTypes }) => foreignTypes))
        if (type.package === name) types.push(type.name);
    }
    return types;
  }

  /** Each as the line that it would break. */
  #featuresAskedOf(name: string): BrokenLine[] {
    return this.#members.flatMap(({ manifest, release }) =>
      release.dependencies.flatMap((dependency) =>
        (dependency.name === name ? dependency.features : []).map((item) => ({
          item,
          ...manifest.placeOf([...dependencyKeyPath(dependency), 'features']).location,
          reason: `the feature \`${item}\` is removed`,
        })),
      ),
    );
  }
}

function refuseUnread({ name, version }: LockedPackage, { unread: [first] }: PackageApi): void {
  if (!first) return;
  const message = `\`${first.file}\` of \`${name}@${version.text}\` cannot be read: ${first.reason}`;
  throw new ProblemError({ code: 'M057_LINK_E001', message });
}
