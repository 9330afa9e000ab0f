import type {
  ChainLink,
  Presence,
  WhyCapabilityResult,
  WhyResult,
  whyCapabilityMethod,
  whyMethod,
} from '../../../protocol/dependencies/why';
import type { CheckedParamsOf } from '../../../protocol/method';
import { arrivalsIn, dependentsOf, type Link, shortestChains } from '../../core/lockfile/graph';
import { idOf, type LockedPackage, type PackageId } from '../../core/lockfile/lock';
import { membersOf } from '../../core/lockfile/select';
import { capabilities } from '../../core/model/capability';
import { getOrAdd } from '../../core/model/collections';
import { splitSpecifier } from '../../core/model/name';
import type { Context } from '../../project/context';
import { currentSolution } from '../../project/locking/ensure-lock';
import type { Solution } from '../../project/locking/solve';
import { parseChoice } from '../../project/parse-choice';
import { openProject, type Project } from '../../project/project';
import { lockOfChosen } from '../../project/selection';
import { findLocked, parseVersionSpecifier, withoutAlias } from '../../project/specifier';

type Graph = Pick<Solution, 'lock' | 'details'>;

const usualChains = 8;
/** A hover asks again and again of one lock. */
const dependentsByPackages = new WeakMap<readonly LockedPackage[], Map<PackageId, Link[]>>();

export async function why(context: Context, params: CheckedParamsOf<typeof whyMethod>): Promise<WhyResult> {
  const project = openProject(context);
  const specifier = withoutAlias(project, parseVersionSpecifier(params.package, context));
  const graph = await graphOfChosen(context, project);
  const presenceOf = presencesIn(graph, params.all ? Number.POSITIVE_INFINITY : usualChains);
  return {
    package: specifier.name,
    members: membersOf(graph.lock).map(({ name }) => name),
    override: project.workspace.settings.overrides.find(({ name }) => name === specifier.name)?.range.text,
    overridden: project.workspace.settings.overrides.map(({ name }) => name),
    versions: findLocked(graph.lock, specifier).map(presenceOf),
  };
}

export async function whyCapability(
  context: Context,
  params: CheckedParamsOf<typeof whyCapabilityMethod>,
): Promise<WhyCapabilityResult> {
  const capability = parseChoice(params.capability, 'capability', capabilities);
  const graph = await graphOfChosen(context, openProject(context));
  const requiring = graph.lock.packages.filter((locked) => locked.capabilities.includes(capability));
  return {
    capability,
    members: membersOf(graph.lock).map(({ name }) => name),
    packages: requiring.map(presencesIn(graph, 1)),
  };
}

async function graphOfChosen(context: Context, project: Project): Promise<Graph> {
  const { lock, details } = await currentSolution(context, project);
  return { lock: lockOfChosen(project.workspace, lock), details };
}

/** Why packages are there: for each direct dependent, the shortest chain up to a member, the shortest of those first. */
export function presencesIn({ lock, details }: Graph, mostChains: number): (locked: LockedPackage) => Presence {
  const dependents = getOrAdd(dependentsByPackages, lock.packages, () => dependentsOf(lock.packages));
  const chainTo = shortestChains(lock.packages);
  const arrivals = arrivalsIn(lock.packages);
  const describe = ({ parent, edge }: Link): ChainLink => ({
    name: parent.name,
    version: parent.version.text,
    dependsOn: splitSpecifier(edge.id).name,
    range: details.get(idOf(parent))?.ranges.get(edge.id),
    kind: edge.kind,
    ...(edge.only.length > 0 && { only: edge.only }),
    ...(edge.when.length > 0 && { when: edge.when }),
  });
  // Chains share their upper parts.
  const described = new Map<Link, ChainLink>();
  const linkOf = (link: Link): ChainLink => getOrAdd(described, link, () => describe(link));
  return (locked) => {
    const links = dependents.get(idOf(locked)) ?? [];
    const direct = links.filter(
      ({ parent, edge }, index) =>
        parent !== locked && (links[index - 1]?.parent !== parent || links[index - 1]?.edge.kind !== edge.kind),
    );
    const nearest = direct
      .map((link) => ({ link, depth: arrivals.get(idOf(link.parent))?.depth ?? 0 }))
      .sort((a, b) => a.depth - b.depth)
      .slice(0, mostChains);
    const { name, version, source } = locked;
    return {
      name,
      version: version.text,
      source,
      dependents: direct.length,
      chains: nearest.map(({ link }) => [link, ...chainTo(idOf(link.parent))].map(linkOf)),
    };
  };
}
