import type { Lock, LockedPackage } from '../../core/lockfile/lock';
import { selectPackages } from '../../core/lockfile/select';
import type { PackageSection } from '../../core/manifest/manifest';
import { parseManifest } from '../../core/manifest/parse-manifest';
import { at, getOrAdd, groupBy } from '../../core/model/collections';
import { importNameOf } from '../../core/model/dependency';
import { type Ecosystem, targetOf } from '../../core/model/ecosystem';
import { rangeKey, withinBounds } from '../../core/model/range';
import { platforms } from '../../core/model/target';
import { cellsOf, nowhere } from '../../core/model/target-matrix';
import { requirementsOf } from '../../core/resolver/requirements';
import { isVendored, openVendorFolder } from '../../io/store/vendor-folder';
import type { LocalPackage } from '../../io/workspace/workspace';
import { localPackagesOf } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import { vendorPathOf, verifyVendored } from '../../project/vendored';
import { needsFetching, PackageFetcher } from '../install';
import { standaloneManifest } from '../pack';
import { onDiskOf, readLent } from '../programs';
import type { Identity, MochiDependency } from './drivers/driver';
import { unsupportedError } from './drivers/errors';

/** What a member needs at run time with its default features, which is what is built for other ecosystems. */
export class Dependencies {
  readonly #sections = new Map<LockedPackage, Promise<PackageSection>>();

  constructor(
    private readonly context: Context,
    private readonly project: Project,
    private readonly member: LocalPackage,
    private readonly lock: Lock,
  ) {}

  /** Direct or not, in the lock's order. */
  locked(ecosystem: Ecosystem): LockedPackage[] {
    const selection = {
      members: [this.member.name],
      cells: cellsOf(targetOf[ecosystem]),
      features: ['default'],
      dev: false,
    };
    const selected = selectPackages(this.lock, selection);
    const own = [...selected.values()].find(
      ({ locked }) => locked.source === 'workspace' && locked.name === this.member.name,
    );
    const reached = new Set(own ? [own] : []);
    for (const { edges } of reached) {
      for (const child of edges.flatMap(({ id, kind }) => (kind === 'normal' && selected.get(id)) || []))
        reached.add(child);
    }
    return [...selected.values()].filter((each) => each !== own && reached.has(each)).map(({ locked }) => locked);
  }

  /** The direct ones, with the ranges that a published manifest would give them. */
  async direct(ecosystem: Ecosystem): Promise<MochiDependency[]> {
    const { member } = this;
    const target = targetOf[ecosystem];
    const text = standaloneManifest(this.project.workspace, member);
    const { release } = parseManifest({ ...member.manifest.file, text }).manifest?.package ?? member;
    const needed = requirementsOf(release).filter(
      ({ dependency, cells, when }) =>
        dependency.kind === 'normal' &&
        (cells & cellsOf(target)) !== nowhere &&
        (when.length === 0 || when.includes('default')),
    );
    const asking = needed.find(({ features }) => features.some((feature) => feature !== 'default'));
    if (asking) {
      throw unsupportedError(
        `\`${asking.dependency.name}\` is asked for the feature \`${asking.features[0]}\`, and other ecosystems get only its default ones`,
        `depend on it without features under \`[targets.${target}.dependencies]\``,
      );
    }
    const all = this.locked(ecosystem);
    const groups = groupBy(needed, ({ dependency }) => `${importNameOf(dependency)} ${rangeKey(dependency.range)}`);
    const direct: MochiDependency[] = [];
    for (const group of groups.values()) {
      const { name, alias, range } = at(group, 0).dependency;
      const locked =
        all.find((each) => each.name === name && withinBounds(range, each.version)) ??
        all.find((each) => each.name === name);
      const where = platforms.filter((platform) => group.some(({ cells }) => cells & cellsOf(`${target}/${platform}`)));
      const identity = this.renamed(locked ? await this.manifestOf(locked) : { name, publishSettings: new Map() });
      direct.push({ ...identity, alias, range, platforms: where.length < platforms.length ? where : undefined });
    }
    return direct;
  }

  /** A dependency's own manifest says what it is called elsewhere. */
  manifestOf(locked: LockedPackage): Promise<PackageSection> {
    return getOrAdd(this.#sections, locked, async () => {
      const { context, project } = this;
      const local = localPackagesOf(project.workspace).find(({ name }) => name === locked.name);
      if (local && !needsFetching(locked)) return onDiskOf(local).section;
      const folder = openVendorFolder(vendorPathOf(project.workspace));
      const vendor = folder && isVendored(folder, locked) ? folder : undefined;
      if (vendor) await verifyVendored(context.signal, vendor, locked);
      return new PackageFetcher(context, project).withPackage(
        locked,
        vendor,
        async (files) => readLent(files.folder, locked).section,
      );
    });
  }

  /** With the member's `dependency-names` laid over its own settings. */
  renamed({ name, repository, publishSettings }: Identity): Identity {
    const settings = new Map(publishSettings);
    for (const [ecosystem, { dependencyNames }] of onDiskOf(this.member).section.publishSettings) {
      if (dependencyNames?.has(name)) settings.set(ecosystem, { name: dependencyNames.get(name) });
    }
    return { name, repository, publishSettings: settings };
  }
}
