// What directly holds a package back is often held back itself. This follows such chains to their end, without solving:
// each move leads to the moves that it would take, until one meets something that no newer release gets round.

import { arrivalsIn } from '../../lockfile/graph';
import { idOf, type LockedPackage, registryOf, sourceOfRegistry } from '../../lockfile/lock';
import { at, getOrAdd } from '../../model/collections';
import { type PackageName, splitSpecifier } from '../../model/name';
import { fits, isAbove, isBelow, type Range, withinBounds } from '../../model/range';
import { registryFor } from '../../model/registry-name';
import type { Release } from '../../model/release';
import { compareVersions, type Version } from '../../model/version';
import type { Provider } from '../request';
import { Blockers, type Dependent, type Move, moveOf, type SolvedRequest, type UnmetNeed } from './blockers';

export interface RootBlocker {
  /** Each is enough to keep the move from happening. Those in the user's own files come first. */
  readonly causes: readonly string[];
  /** The first cause stands in a manifest of the workspace. */
  readonly isOwn: boolean;
  /** The requirements that lead from the move to those causes. On demand, since a deep graph has long chains. */
  chain(): string[];
}

export interface RootSearch {
  readonly resolved: SolvedRequest;
  readonly index: Provider['index'];
  /** Whether a manifest's range would be raised, so that it is no blocker. By default none is. */
  readonly isRaisable?: (name: PackageName, range: Range) => boolean;
}

/** For each move its nearest root, if there is one. It is the same whichever other moves are asked about. */
export async function findRootBlockers(
  search: RootSearch,
  moves: readonly Move[],
): Promise<(RootBlocker | undefined)[]> {
  const graph = new MoveGraph(search);
  const starts = moves.map((move) => graph.nodeOf(move));
  await graph.explore();
  graph.findNearestRoots();
  return starts.map(rootBlockerOf);
}

interface Cause {
  readonly words: string;
  readonly isOwn: boolean;
}

interface Step {
  readonly words: string;
  readonly node: MoveNode;
}

interface MoveNode {
  readonly move: Move;
  readonly causes: Cause[];
  /** The other moves that it takes. */
  readonly steps: Step[];
  readonly takenBy: MoveNode[];
  /** How far the nearest node with causes is, which one that is, and the first step there. */
  nearest?: { readonly distance: number; readonly root: MoveNode; readonly step?: Step };
}

function rootBlockerOf(start: MoveNode): RootBlocker | undefined {
  const causes = start.nearest?.root.causes.toSorted((a, b) => Number(b.isOwn) - Number(a.isOwn));
  if (!causes) return undefined;
  return {
    causes: causes.map(({ words }) => words),
    isOwn: causes.some(({ isOwn }) => isOwn),
    chain() {
      const words: string[] = [];
      for (let step = start.nearest?.step; step; step = step.node.nearest?.step) words.push(step.words);
      return words;
    },
  };
}

class MoveGraph {
  readonly #blockers: Blockers;
  readonly #nodes = new Map<string, MoveNode>();
  readonly #newer = new Map<LockedPackage, Move[]>();
  readonly #clear = new Map<Release, boolean>();

  constructor(private readonly search: RootSearch) {
    this.#blockers = Blockers.in(search.resolved);
  }

  nodeOf(move: Move): MoveNode {
    const key = `${move.name} ${move.from?.version.text} ${move.to.version.text}`;
    return getOrAdd(this.#nodes, key, () => ({ move, causes: [], steps: [], takenBy: [] }));
  }

  /** A map's iterator also visits what is added on the way. */
  async explore(): Promise<void> {
    for (const node of this.#nodes.values()) {
      const { move, causes } = node;
      const outcomes: (Cause | Prerequisite | undefined)[] = [
        ...this.#blockers.overrideAgainst(move).map((words) => ({ words, isOwn: true })),
        ...this.#blockers.whyUnavailable(move).map((words) => ({ words, isOwn: false })),
      ];
      for (const dependent of this.#blockers.dependentsAgainst(move)) outcomes.push(await this.#past(dependent, move));
      for (const need of this.#blockers.unmetNeeds(move)) outcomes.push(await this.#toMeet(need, move));
      for (const outcome of outcomes) if (outcome && 'isOwn' in outcome) causes.push(outcome);
      if (causes.length > 0) continue;
      for (const outcome of outcomes) {
        if (!outcome || !('moves' in outcome)) continue;
        const next = this.nodeOf(outcome.moves.find((each) => this.#isClear(each)) ?? at(outcome.moves, 0));
        node.steps.push({ words: outcome.words, node: next });
        next.takenBy.push(node);
      }
    }
  }

  /** One breadth-first walk backwards from all roots. A tie goes to a node's first step, not to the first to arrive. */
  findNearestRoots(): void {
    const queue = [...this.#nodes.values()].filter(({ causes }) => causes.length > 0);
    for (const root of queue) root.nearest = { distance: 0, root };
    for (const { nearest: { distance = 0 } = {}, takenBy } of queue) {
      for (const node of takenBy) {
        const step = node.nearest ? undefined : node.steps.find((each) => each.node.nearest?.distance === distance);
        if (!step?.node.nearest) continue;
        node.nearest = { distance: distance + 1, root: step.node.nearest.root, step };
        queue.push(node);
      }
    }
  }

  /** A dependent stops being in the way with its first newer release that admits the move. */
  async #past({ parent, range, words }: Dependent, { name, to }: Move): Promise<Cause | Prerequisite | undefined> {
    if (parent.source === 'workspace')
      return this.#wouldBeRaised(name, range, to.version) ? undefined : { words, isOwn: true };
    const admitsMove = ({ dependencies }: Release): boolean =>
      dependencies.every((need) => need.name !== name || withinBounds(need.range, to.version));
    const newer = this.#newer.get(parent) ?? (await this.#movesUp(parent));
    const moves = newer.filter((move) => admitsMove(move.to));
    return moves.length > 0 ? { words, moves } : { words: words + this.#comesWith(parent), isOwn: false };
  }

  async #movesUp(locked: LockedPackage): Promise<Move[]> {
    const moves = (await this.#releasesOf(locked))
      .filter((release) => compareVersions(release.version, locked.version) > 0 && fitsAnyRange(release))
      .map((release) => moveOf(locked, release));
    this.#newer.set(locked, moves);
    return moves;
  }

  async #toMeet(unmet: UnmetNeed, mover: Move): Promise<Cause | Prerequisite> {
    const { dependency, present, ownRange, need, words } = unmet;
    const { name, range, origin } = dependency;
    if (ownRange && !(range.lower && this.#wouldBeRaised(name, ownRange, range.lower.version)))
      return { words, isOwn: true };
    if (present && !isBelow(range, present.version)) return { words, isOwn: false };

    const named = origin.kind === 'registry' ? origin.registry : undefined;
    const registry = registryFor(this.search.resolved.request, name, named ?? registryOf(mover));
    const source = present?.source ?? sourceOfRegistry(registry);
    const fitting = (await this.#releasesOf({ name, source })).filter(({ version }) => fits(range, version));
    // A package that is there moves as little as it can, and a new one comes at its newest.
    const moves = (present ? fitting : fitting.reverse()).map((to) => ({ name, source, from: present, to }));
    return moves.length > 0 ? { words: need, moves } : { words: `${need}, which no release matches`, isOwn: false };
  }

  /** No setting rules it out, and it sends no other package back. */
  #isClear(move: Move): boolean {
    const sendsBack = ({ present, dependency }: UnmetNeed): boolean =>
      present !== undefined && isAbove(dependency.range, present.version);
    return getOrAdd(
      this.#clear,
      move.to,
      () => !this.#blockers.unmetNeeds(move).some(sendsBack) && this.#blockers.whyUnavailable(move).length === 0,
    );
  }

  #wouldBeRaised(name: PackageName, range: Range, version: Version): boolean {
    return isAbove(range, version) && this.search.isRaisable?.(name, range) === true;
  }

  async #releasesOf(owner: Pick<LockedPackage, 'name' | 'source'>): Promise<readonly Release[]> {
    const registry = registryOf(owner);
    return registry === undefined ? [] : (await this.search.index(registry, owner.name)).releases;
  }

  /** A package that no manifest names is only as removable as the direct dependency that brings it in. */
  #comesWith(locked: LockedPackage): string {
    const top = arrivalsIn(this.search.resolved.packages).get(idOf(locked))?.top;
    const ancestor = top && splitSpecifier(top.edge.id).name;
    return ancestor === undefined || ancestor === locked.name ? '' : ` (and comes with ${ancestor})`;
  }
}

/** A requirement, and the moves that would meet it, of which the first clear one is followed. */
interface Prerequisite {
  readonly words: string;
  readonly moves: readonly Move[];
}

function fitsAnyRange({ version, published }: Release): boolean {
  return !version.isPrerelease && !published?.yanked;
}
