import { describe, expect, test } from 'vitest';
import { rangeOf, withinBounds } from '../../../daemon/core/model/range';
import { parseVersion } from '../../../daemon/core/model/version';
import { explain } from '../../../daemon/core/resolver/explanation/conflict';
import { formatReleases } from '../../../daemon/core/resolver/explanation/describe-versions';
import { editsFor, everyRelaxation, withManifestEdits } from '../../../daemon/core/resolver/explanation/edits';
import { searchFixes } from '../../../daemon/core/resolver/explanation/fix-search';
import { simplifyProof } from '../../../daemon/core/resolver/explanation/simplify-proof';
import { Trials } from '../../../daemon/core/resolver/explanation/trials';
import { premisesOf } from '../../../daemon/core/resolver/pubgrub/incompatibility';
import { has, valuesOf } from '../../../daemon/core/resolver/pubgrub/value-set';
import { resolve } from '../../../daemon/core/resolver/resolve';
import { isSolvable } from './oracle';
import { resolverFor } from './solve-world';
import { type Version, versions, type World, worldOf } from './worlds';

const worldCount = Number(process.env.SOLVER_WORLDS ?? 200);
const noPause = () => undefined;

describe.each([
  ['plain ranges', false],
  ['features, targets, capabilities, members and several majors', true],
])('conflicts in random graphs with %s', (_, rich) => {
  const conflicts = Array.from({ length: worldCount }, (_, seed) => ({
    seed: `seed ${seed}`,
    world: worldOf(seed, rich),
  })).filter(({ world }) => !isSolvable(world));
  const citedIn = async (world: World) =>
    premisesOf(await simplifyProof((await resolverFor(world).solve()).failure, noPause));

  test('every fact that an explanation cites is true of the registry', async () => {
    for (const { seed, world } of conflicts) {
      for (const { fact } of await citedIn(world)) expect(isTrue(world, fact), `${seed}: ${fact.kind}`).toBe(true);
    }
  });

  test('the cited facts cannot all hold, and none of them is idle', async () => {
    for (const { seed, world } of conflicts) {
      const cited = await citedIn(world);
      expect(canAllHold(cited), seed).toBe(false);
      for (const idle of cited.filter(({ fact }) => !rich && fact.kind !== 'wiring')) {
        expect(canAllHold(cited.filter((clause) => clause !== idle)), seed).toBe(true);
      }
    }
  });

  test('the words for a set of releases match just those releases', async () => {
    for (const { seed, world } of conflicts) {
      for (const { variable, values } of (await citedIn(world)).flatMap(({ terms }) => terms)) {
        if (variable.kind !== 'version' || has(values, -1)) continue;
        const { table } = variable.subject;
        const words = formatReleases(table, values);
        if (words.includes('of those')) continue;
        const ranges = (words || '*').split(' or ').map((text) => rangeOf(text.replace(/^\d/, '=$&')));
        expect(
          table.where(({ version }) => ranges.some((range) => withinBounds(range, version))),
          `${seed}: ${words}`,
        ).toEqual(values);
      }
    }
  });

  test('a trial that earlier proofs settle has the verdict that solving it would have', async () => {
    let [asked, solved] = [0, 0];
    for (const { seed, world } of conflicts) {
      const { request, provider, solve } = resolverFor(world);
      const { suspects } = await explain(request, (await solve()).failure, noPause);
      const trials = new Trials(request, suspects, (changed) => {
        solved++;
        return resolve(changed, provider);
      });
      for (const edit of [...editsFor(request, suspects).reverse(), ...everyRelaxation(request)]) {
        asked++;
        const expected = 'resolution' in (await resolve(withManifestEdits(request, [edit]), provider));
        expect((await trials.outcomeOf([edit])).resolution !== undefined, seed).toBe(expected);
      }
    }
    expect(solved).toBeLessThan(asked);
  });

  test('there is always a fix, and every fix resolves', async () => {
    for (const { seed, world } of conflicts) {
      const { request, provider, solve } = resolverFor(world);
      const { suspects, proof } = await explain(request, (await solve()).failure, noPause);
      expect(proof.join('\n'), seed).toMatch(/^ *Because [\s\S]*(version solving failed|satisfies both)\.$/);
      const fixes = await searchFixes(request, suspects, (changed) => resolve(changed, provider));
      expect(fixes.length, seed).toBeGreaterThan(0);
      for (const edits of fixes)
        expect(await resolve(withManifestEdits(request, edits), provider), seed).toHaveProperty('resolution');
    }
  });
});

function isTrue(world: World, fact) {
  const releasesIn = ({ package: { name, table }, values }): Version[] => {
    const member = world.members.find((candidate) => candidate.name === name);
    if (member) return [{ at: 0, needs: member.needs, features: {} }];
    return valuesOf(values).map((number) =>
      world.packages[name].find(({ at }) => versions[at] === table.at(number).version.text),
    );
  };
  if (fact.kind === 'needs') {
    const { name } = fact.on.package;
    const cited = releasesIn(fact.on);
    const isWithinCited = ({ from, to }) =>
      (world.packages[name] ?? []).every(
        (release) =>
          release.at < from ||
          release.at > to ||
          (cited.includes(release) && withinBounds(fact.range, parseVersion(versions[release.at]))),
      );
    return releasesIn(fact.by).every(({ needs }) =>
      needs.some((need) => need.name === name && (!need.optional || fact.by.feature) && isWithinCited(need)),
    );
  }
  if (fact.kind !== 'unfit') return fact.kind === 'wiring';
  const holds = {
    yanked: ({ yanked }) => yanked,
    compiler: ({ needsNewCompiler }) => needsNewCompiler,
    target: ({ lacksPython }) => lacksPython,
    capability: ({ dials }) => dials,
    'capability-pin': ({ dials }) => dials,
    'lacks-feature': ({ features }) => !(fact.reason.feature in features),
  };
  return releasesIn(fact.releases).every(holds[fact.reason.kind]);
}

/** Tries every value of every variable, `-1` for absent. */
function canAllHold(clauses, values = new Map()): boolean {
  const open = clauses.filter(({ terms }) =>
    terms.every((term) => !values.has(term.variable) || has(term.values, values.get(term.variable))),
  );
  const unassigned = open
    .map(({ terms }) => terms.filter(({ variable }) => !values.has(variable)))
    .sort((a, b) => a.length - b.length);
  if (open.length === 0 || unassigned[0].length === 0) return open.length === 0;
  const [{ variable }] = unassigned[0];
  return Array.from({ length: variable.size + 1 }, (_, value) => value - 1).some((value) =>
    canAllHold(open, new Map(values).set(variable, value)),
  );
}
