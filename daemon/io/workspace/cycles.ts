import type { Problem } from '../../../protocol/problem';
import { dependencyKeyPath } from '../../core/manifest/manifest';
import { at } from '../../core/model/collections';
import type { Dependency } from '../../core/model/dependency';
import type { LocalPackage } from './workspace';

/** The first loop among members. Tests may use a package that depends on the tested one, so dev edges make none. */
export function findMemberCycle(members: readonly LocalPackage[]): Problem | undefined {
  const unvisited = new Map(members.map((member) => [member.name, member]));
  // An explicit stack, since a chain of members may be longer than the call stack is deep.
  const trail: Step[] = [];
  const enter = (member: LocalPackage): void => {
    unvisited.delete(member.name);
    const edges = member.release.dependencies.filter(
      ({ kind, origin }) => kind !== 'dev' && origin.kind === 'workspace',
    );
    trail.push({ member, edges, taken: -1 });
  };

  for (const first of unvisited.values()) {
    enter(first);
    for (let step = trail.at(-1); step; step = trail.at(-1)) {
      const edge = step.edges[++step.taken];
      const next = edge && unvisited.get(edge.name);
      const start = trail.findIndex(({ member }) => member.name === edge?.name);
      if (start >= 0) return describe(trail.slice(start));
      if (next) enter(next);
      else if (!edge) trail.pop();
    }
  }
  return undefined;
}

interface Step {
  readonly member: LocalPackage;
  readonly edges: readonly Dependency[];
  taken: number;
}

function describe(loop: readonly Step[]): Problem {
  const links = loop.map(({ member, edges, taken }) => ({
    message: `\`${member.name}\` depends on \`${at(edges, taken).name}\` here`,
    ...member.manifest.placeOfKey(dependencyKeyPath(at(edges, taken))),
  }));
  return {
    code: 'M057_WORKSPACE_E003',
    ...at(links, 0),
    message: `members depend on each other in a loop: ${[...loop, at(loop, 0)].map(({ member }) => member.name).join(' -> ')}`,
    hint: 'delete one of these dependencies, or move it to `[dev-dependencies]` if only tests need it',
    related: links.slice(1),
  };
}
