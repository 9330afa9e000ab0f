import { type Edge, idOf, type LockedPackage, type PackageId } from '../lockfile/lock';
import { compareEdges, comparePackages } from '../lockfile/order';
import { type Cells, entriesFor, nowhere } from '../model/cells';
import { at, getOrAdd, sortedUnique } from '../model/collections';
import type { Release } from '../model/release';
import { has } from '../solver/value-set';
import type { State } from '../solver/variable';
import { applyingIn, type Encoding, featuresAsked, requirementsFor } from './encoding';
import type { Package } from './facts';
import type { Lane } from './lanes';
import type { SharedRequirement } from './release-table';
import { type AnyVariable, decided, type VersionVariable } from './variables';

/** The chosen packages, as plain data. */
export interface Resolution {
  readonly packages: readonly LockedPackage[];
  /** What a lock does not hold. */
  readonly details: ReadonlyMap<PackageId, Details>;
}

export interface Details {
  readonly license?: string;
  readonly yanked?: { readonly reason?: string };
  /** The range behind each edge, as written. */
  readonly ranges: ReadonlyMap<PackageId, string>;
}

interface Node {
  readonly id: PackageId;
  readonly subject: Package;
  readonly release: Release;
  cells: Cells;
  readonly edges: Map<string, { edge: Omit<Edge, 'only'>; cells: Cells }>;
  readonly ranges: Map<PackageId, string>;
}

/** Walks each lane from its members along the chosen releases, and lays the lanes over one another. */
export function readSolution(encoding: Encoding, state: State<AnyVariable>): Resolution {
  const nodes = new Map<Release, Node>();
  for (const lane of encoding.lanes) new LaneWalk(encoding, state, lane, nodes).run();
  const all = [...nodes.values()];
  return {
    packages: all.map(lockedPackageOf).sort(comparePackages),
    details: new Map(all.map((node) => [node.id, detailsOf(node)])),
  };
}

class LaneWalk {
  readonly #reached = new Map<VersionVariable, Set<string>>();
  readonly #pending: [variable: VersionVariable, feature: string][] = [];

  constructor(
    private readonly encoding: Encoding,
    private readonly state: State<AnyVariable>,
    private readonly lane: Lane,
    private readonly nodes: Map<Release, Node>,
  ) {}

  run(): void {
    for (const { name } of this.lane.members.keys()) {
      const variable = this.encoding.memberVariable(this.lane, name);
      this.#follow(variable, applyingIn(this.lane, variable.subject.table.requirementsAt(0)));
    }
    for (const [variable, feature] of this.#pending) {
      this.#follow(variable, requirementsFor(variable, this.#releaseOf(variable), feature));
    }
  }

  #follow(parent: VersionVariable, requirements: readonly SharedRequirement[]): void {
    const node = this.#nodeOf(parent);
    node.cells |= this.lane.cells;
    for (const requirement of requirements) {
      const { need, answer } = this.encoding.needOf(parent, requirement);
      const child = answer.kind === 'class' ? at(answer.options, decided(this.state, answer)).variable : answer;
      const features = featuresAsked(requirement, has(child.subject.table.withDefaults, this.#releaseOf(child)));
      const { id } = this.#nodeOf(child);
      const { dependency, when } = requirement;
      const create = (): { edge: Omit<Edge, 'only'>; cells: Cells } => ({
        edge: { id, kind: dependency.kind, when, features: sortedUnique(features) },
        cells: nowhere,
      });
      getOrAdd(node.edges, `${id} ${dependency.kind} ${when} ${features}`, create).cells |= this.lane.cells;
      node.ranges.set(id, need.range.text);
      for (const feature of ['', ...features]) this.#reach(child, feature);
    }
  }

  #reach(variable: VersionVariable, feature: string): void {
    const features = getOrAdd(this.#reached, variable, () => new Set());
    if (!features.has(feature)) this.#pending.push([variable, feature]);
    features.add(feature);
  }

  #releaseOf(variable: VersionVariable): number {
    return variable.subject.local ? 0 : decided(this.state, variable);
  }

  #nodeOf(variable: VersionVariable): Node {
    const { subject } = variable;
    const release = subject.table.at(this.#releaseOf(variable));
    return getOrAdd(this.nodes, release, () => {
      const id = idOf({ name: subject.name, version: release.version });
      return { id, subject, release, cells: nowhere, edges: new Map(), ranges: new Map() };
    });
  }
}

function lockedPackageOf({ subject, release, cells, edges }: Node): LockedPackage {
  const { published } = release;
  return {
    name: subject.name,
    version: release.version,
    source: subject.source,
    digests: published && { blake3: published.blake3, sha256: published.sha256 },
    capabilities: release.capabilities,
    signer: published?.signer,
    path: subject.local?.path,
    gitRev: subject.local?.gitRev,
    gitRef: subject.local?.gitRef,
    dependencies: [...edges.values()]
      .map(({ edge, cells: applying }) => ({ ...edge, only: entriesFor(applying, cells) }))
      .sort(compareEdges),
  };
}

function detailsOf({ release: { license, published }, ranges }: Node): Details {
  return { license, yanked: published?.yanked ? { reason: published.yankReason } : undefined, ranges };
}
