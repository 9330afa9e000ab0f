import { groupBy, sortedUnique } from '../model/collections';
import type { PackageName } from '../model/name';
import type { Cells } from '../model/target-matrix';
import { caretClass } from '../model/version';
import { Encoding } from './encoding';
import type { Fact } from './facts';
import { ForkNeeded, forksFor } from './forks';
import { Packages } from './packages';
import { Policy } from './policy';
import { premisesOf } from './pubgrub/incompatibility';
import { solve } from './pubgrub/solve';
import { type Resolution, readSolution } from './read-solution';
import type { Provider, Request } from './request';
import type { AnyVariable, Clause, Proof, VersionVariable } from './variables';

export type ResolveOutcome = { readonly resolution: Resolution } | { readonly failure: Failure };

export interface Failure {
  readonly proof: Proof;
  /** All that these packages need of each other, also what the solver never had to look at. */
  related(variables: readonly VersionVariable[]): Clause[];
}

/**
 * Chooses versions for every target and platform at once. They all share one version of each package, except for the
 * packages where a failed solve has proved that they cannot.
 */
export async function resolve(request: Request, provider: Provider): Promise<ResolveOutcome> {
  const attempts = new Attempts(request, provider);
  // What the old lock keeps apart stays apart, or a newer release that suits all would make a good lock stale.
  const apart = request.pins.filter(({ kept, standsApart }) => kept && standsApart);
  const keptApart = apart
    .filter(({ name, hasRivalInClass }) => hasRivalInClass || !request.multiVersion.includes(name))
    .map(({ name }) => name);
  attempts.splitAlong(apart.flatMap((pin) => [pin, ...pin.dependents].map(({ cells }) => cells)));

  const unshared = new Set(keptApart);
  let verdict = await attempts.solve(unshared);
  while ('failure' in verdict) {
    const blamed = premisesOf(verdict.failure.proof).flatMap(({ fact }) => (fact.kind === 'shared' ? [fact.name] : []));
    if (blamed.length === 0) return verdict;
    for (const name of blamed) unshared.add(name);
    verdict = await attempts.solve(unshared);
  }

  // A proof may blame more packages than have to differ, so each gets one more chance to be shared.
  let { resolution } = verdict;
  for (const name of sortedUnique(unshared).filter((name) => !keptApart.includes(name))) {
    unshared.delete(name);
    if (!namesWithSeveralVersions(request, resolution.packages).includes(name)) continue;
    const shared = await attempts.solve(unshared);
    if ('resolution' in shared) resolution = shared.resolution;
    else unshared.add(name);
  }
  return { resolution };
}

/** Solves one request repeatedly, keeping the packages loaded and the lanes found so far. */
class Attempts {
  readonly #policy: Policy;
  readonly #packages: Packages;
  readonly #boundaries: Cells[] = [];

  constructor(
    private readonly request: Request,
    private readonly provider: Provider,
  ) {
    this.#policy = new Policy(request);
    this.#packages = new Packages(request, this.#policy, provider);
  }

  splitAlong(boundaries: readonly Cells[]): void {
    this.#boundaries.push(...boundaries);
  }

  async solve(unshared: ReadonlySet<PackageName>): Promise<ResolveOutcome> {
    for (;;) {
      const forks = forksFor(this.request, this.#boundaries);
      const encoding = new Encoding(this.request, this.#policy, this.#packages, forks, unshared);
      try {
        const outcome = await solve<AnyVariable, Fact>({
          requirements: await encoding.rootClauses(),
          consequences: (variable, value, state) => encoding.consequences(variable, value, state),
          revived: (state) => encoding.metNeeds.revive(state),
          pause: this.provider.pause,
        });
        return 'proof' in outcome
          ? { failure: { proof: outcome.proof, related: (variables) => encoding.needsAmong(variables) } }
          : { resolution: readSolution(encoding, outcome.solution) };
      } catch (error) {
        if (!(error instanceof ForkNeeded)) throw error;
        this.splitAlong(error.along);
      }
    }
  }
}

/** Several majors of a package that may have them do not count. */
function namesWithSeveralVersions({ multiVersion }: Request, packages: Resolution['packages']): PackageName[] {
  const slots = groupBy(packages, ({ name, version }) =>
    multiVersion.includes(name) ? `${name} ${caretClass(version)}` : name,
  );
  return sortedUnique([...slots.values()].flatMap((slot) => slot.slice(1).map(({ name }) => name)));
}
