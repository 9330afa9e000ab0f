// Random registries and workspaces, in a form simple enough for the oracle to read without any of the product's code.

import fc from 'fast-check';

export const versions = ['1.0.0', '1.1.0', '2.0.0', '2.1.0', '3.0.0', '3.1.0', '4.0.0'];

/** `from` and `to` are places in `versions`, both included. */
export interface Need {
  name: string;
  from: number;
  to: number;
  optional?: boolean;
  features?: string[];
  /** A capability pin that grants nothing. */
  pinned?: boolean;
  /** It stands in `[targets.python.dependencies]`. */
  python?: boolean;
}

export interface Version {
  at: number;
  needs: Need[];
  features: Record<string, string[]>;
  dials?: boolean;
  lacksPython?: boolean;
  yanked?: boolean;
  needsNewCompiler?: boolean;
}

export interface WorldMember {
  name: string;
  needs: Need[];
  asksPython: boolean;
  forbidsDialing: boolean;
}

export interface World {
  packages: Record<string, Version[]>;
  members: WorldMember[];
  multi: string[];
}

/** Each package leans on the next few, which makes graphs deep, with now and then an edge back or to nowhere. */
export function worldOf(seed: number, rich: boolean): World {
  const [numbers] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat(9999))), { seed, numRuns: 1 });
  const below = (limit: number) => numbers.next().value % limit;
  const oneIn = (odds: number) => rich && below(odds) === 0;
  const size = 4 + below(9);

  const needOn = (index: number): Need => {
    const from = below(2) === 0 ? 0 : below(5);
    const to = below(2) === 0 ? 6 : Math.min(6, from + below(5));
    return {
      name: `p${index}`,
      from,
      to,
      features: oneIn(6) ? ['extra'] : undefined,
      pinned: oneIn(15),
      python: oneIn(7),
    };
  };
  const distinct = (needs: Need[]) => [...new Map(needs.map((need) => [`${need.name} ${need.python}`, need])).values()];

  const releasesOf = (index: number) => {
    let needs: Need[] = [];
    const places = versions.map((_, at) => at).filter(() => below(4) > 0);
    return places.map((at): Version => {
      // Neighbouring releases often need the same, as real ones do.
      if (needs.length === 0 || below(2) === 0) {
        const targets = Array.from({ length: 1 + below(3) }, () =>
          below(12) === 0 ? below(size + 1) : index + 1 + below(2),
        );
        needs = distinct(targets.filter((target) => target < size || below(20) === 0).map(needOn));
        needs = needs.map((need) => ({ ...need, optional: !need.python && oneIn(5) }));
      }
      const entries = needs.filter(({ optional }) => optional).map(({ name }) => name);
      const passedOn = needs.filter(() => oneIn(10)).map(({ name }) => `${name}/extra`);
      const hasFeature = rich && (entries.length > 0 || below(6) > 0);
      const features: Version['features'] = hasFeature ? { extra: [...entries, ...passedOn] } : {};
      if (hasFeature && oneIn(4)) features.default = ['extra'];
      return {
        at,
        needs,
        features,
        dials: oneIn(8),
        lacksPython: oneIn(10),
        yanked: below(15) === 0,
        needsNewCompiler: oneIn(20),
      };
    });
  };

  const member = (name: string): WorldMember => ({
    name,
    needs: distinct(Array.from({ length: 1 + below(3) }, () => needOn(below(2) === 0 ? 0 : below(size)))),
    asksPython: oneIn(3),
    forbidsDialing: oneIn(4),
  });
  const names = Array.from({ length: size }, (_, index) => `p${index}`);
  return {
    packages: Object.fromEntries(names.map((name, index) => [name, releasesOf(index)])),
    members: [member('app'), ...(oneIn(3) ? [member('tool')] : [])],
    multi: names.filter(() => oneIn(8)),
  };
}
