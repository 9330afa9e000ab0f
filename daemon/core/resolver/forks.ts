import type { Capability } from '../model/capability';
import { capabilities } from '../model/capability';
import { type Cells, cellsOf, cellsOfAny, everywhere, nowhere } from '../model/target-matrix';
import type { Bound } from './facts';
import type { Member, Request } from './request';

/**
 * Target and platform pairs in which all requirements seen so far are the same. Each lane has its own copy of every
 * package's variable. Most projects have one lane, and pay nothing for the idea.
 */
export interface Fork {
  readonly number: number;
  readonly cells: Cells;
  /** The members that exist here, each with the bounds that only it sets. */
  readonly members: ReadonlyMap<Member, Demand>;
  /** The bounds that all of them set, which therefore hold for every package. */
  readonly bounds: readonly Bound[];
}

/** Bounds that follow one member's dependencies down the graph. */
export interface Demand {
  /** Empty for no bounds. */
  readonly key: string;
  readonly bounds: readonly Bound[];
}

export const noDemand: Demand = { key: '', bounds: [] };

/** Thrown on meeting requirements that hold in only a part of a lane. The solve starts over with finer lanes. */
export class ForkNeeded extends Error {
  constructor(readonly along: readonly Cells[]) {
    super('a lane must be split');
  }
}

/** The coarsest lanes in which each of `boundaries` holds wholly or not at all. */
export function forksFor(request: Request, boundaries: readonly Cells[]): Fork[] {
  const memberCells = request.members.map(cellsOfMember);
  let parts = [memberCells.reduce((all, cells) => all | cells, nowhere)];
  for (const boundary of new Set([...memberCells, ...boundaries])) {
    parts = parts.flatMap((part) => [part & boundary, part & ~boundary]).filter((part) => part !== nowhere);
  }
  return parts.sort((a, b) => (a > b ? -1 : 1)).map((cells, number) => forkOf(request, cells, number));
}

export function cellsOfMember({ release }: Member): Cells {
  return release.targets ? cellsOfAny([...release.targets, 'vm3']) : everywhere;
}

function forkOf(request: Request, cells: Cells, number: number): Fork {
  const present = request.members.filter((member) => (cellsOfMember(member) & cells) !== nowhere);
  const boundsByMember = present.map((member) => ({ member, bounds: boundsOf(member, cells) }));
  const isCommon = (bound: Bound): boolean =>
    boundsByMember.every(({ bounds }) => bounds.some((other) => subjectOf(other) === subjectOf(bound)));
  const members = boundsByMember.map(({ member, bounds }): [Member, Demand] => {
    const own = bounds.filter((bound) => !isCommon(bound));
    return [member, { key: own.map(subjectOf).join(), bounds: own }];
  });
  const rootBounds = forbidden(request.allowedCapabilities).map(
    (capability): Bound => ({ kind: 'capability', capability }),
  );
  return {
    number,
    cells,
    members: new Map(members),
    bounds: [...rootBounds, ...(boundsByMember[0]?.bounds.filter(isCommon) ?? [])],
  };
}

function boundsOf({ name: member, askedTargets, allowedCapabilities }: Member, cells: Cells): Bound[] {
  const asked = askedTargets.filter((target) => target !== 'vm3' && (cellsOf(target) & cells) !== nowhere);
  return [
    ...asked.map((target): Bound => ({ kind: 'target', target, member })),
    ...forbidden(allowedCapabilities).map((capability): Bound => ({ kind: 'capability', capability, member })),
  ];
}

export function forbidden(allowed: readonly Capability[] | undefined): Capability[] {
  return allowed ? capabilities.filter((capability) => !allowed.includes(capability)) : [];
}

function subjectOf(bound: Bound): string {
  return bound.kind === 'target' ? bound.target : bound.capability;
}
