import { describe, expect, test } from 'vitest';
import { parseLock } from '../../../daemon/core/lockfile/parse';
import { selectPackages, wholeLock } from '../../../daemon/core/lockfile/select';
import { formatLock } from '../../../daemon/core/lockfile/write';
import { cellsOf } from '../../../daemon/core/model/target-matrix';
import { narrowedTo } from '../../../daemon/core/resolver/narrow';
import { resolve } from '../../../daemon/core/resolver/resolve';
import { findSolution, isSolvable, type Offer, oracleTargets } from './oracle';
import { idsOf, lockOf, pinnedBy, resolverFor } from './solve-world';
import { versions, type World, worldOf } from './worlds';

const worldCount = Number(process.env.SOLVER_WORLDS ?? 200);

describe.each([
  ['plain ranges', false],
  ['features, targets, capabilities, members and several majors', true],
])('random graphs with %s', (_, rich) => {
  const cases = Array.from({ length: worldCount }, (_, seed) => ({ seed: `seed ${seed}`, world: worldOf(seed, rich) }));
  const solvable = cases.filter(({ world }) => isSolvable(world));

  test('the graphs are deep, and both verdicts are common', async () => {
    const depths = [];
    for (const { world } of solvable) depths.push(depthOf((await resolverFor(world).solve()).resolution));
    expect(solvable.length / cases.length).toBeGreaterThan(0.25);
    expect(solvable.length / cases.length).toBeLessThan(0.85);
    expect(depths.filter((depth) => depth >= 4).length / depths.length).toBeGreaterThan(0.25);
  });

  test('the verdict is that of the oracle', async () => {
    for (const entry of cases) {
      expect('resolution' in (await resolverFor(entry.world).solve()), entry.seed).toBe(solvable.includes(entry));
    }
  });

  test('a request that has a solution still has one when narrowed to some of its packages', async () => {
    for (const { seed, world } of solvable) {
      const { request, provider } = resolverFor(world);
      const some = new Set(Object.keys(world.packages).filter((_, index) => index % 3 > 0));
      expect(await resolve(narrowedTo(request, some), provider), seed).toHaveProperty('resolution');
    }
  });

  test("the lock's edges are a solution for each target, and selecting gives just that solution", async () => {
    for (const { seed, world } of solvable) {
      const { resolution } = await resolverFor(world).solve();
      const lock = parseLock({ path: '/mochi.lock', text: formatLock(lockOf(resolution)) });
      const used = oracleTargets.flatMap((target) => {
        const solution = findSolution(world, [target], alongEdges(world, lock));
        const selected = [...selectPackages(lock, { ...wholeLock, cells: cellsOf(target) }).keys()];
        expect(solution?.sort(), `${seed} on ${target}`).toEqual(selected.filter((id) => id.startsWith('p')).sort());
        return solution;
      });
      expect(new Set(used), seed).toEqual(new Set(idsOf(resolution)));
    }
  });

  test('targets share every version if they can', async () => {
    for (const { seed, world } of solvable.filter(({ world }) => findSolution(world, oracleTargets))) {
      const ids = idsOf((await resolverFor(world).solve()).resolution);
      const slots = ids.map((id) => (world.multi.includes(id.split('@')[0]) ? id.split('.')[0] : id.split('@')[0]));
      expect(new Set(slots).size, seed).toBe(ids.length);
    }
  });

  test('the answer is the same in any key order, and whatever was solved before', async () => {
    for (const { seed, world } of solvable) {
      const used = resolverFor(world, (items) => items.toReversed());
      await used.solve({ mode: 'lowest' });
      await used.solve({ multiVersion: Object.keys(world.packages) });
      const [warm, cold] = [await used.solve(), await resolverFor(world).solve()];
      expect(formatLock(lockOf(warm.resolution)), seed).toBe(formatLock(lockOf(cold.resolution)));
    }
  });

  test('a lock stays as it is when newer releases could be had', async () => {
    for (const { seed, world } of solvable) {
      const { solve } = resolverFor(world);
      const { resolution: old } = await solve({ mode: 'lowest' });
      const { resolution } = await solve(pinnedBy(old));
      expect(formatLock(lockOf(resolution)), seed).toBe(formatLock(lockOf(old)));
    }
  });

  test('no package could go higher by itself', async () => {
    for (const { seed, world } of solvable) {
      const ids = idsOf((await resolverFor(world).solve()).resolution);
      for (const id of ids.filter((id) => isAlone(world, ids, id))) {
        const [name, version] = id.split('@');
        for (const higher of versions.slice(versions.indexOf(version) + 1)) {
          expect(worksInstead(world, ids, id, `${name}@${higher}`), `${seed}: ${name} ${higher}`).toBe(false);
        }
      }
    }
  });

  test('updating one package moves no other that could have stayed', async () => {
    let forcedMoves = 0;
    for (const { seed, world } of solvable) {
      const { solve } = resolverFor(world);
      const { resolution: old } = await solve({ mode: 'lowest' });
      const updated = idsOf(old)[0]?.split('@')[0];
      const ids = idsOf((await solve(pinnedBy(old, updated))).resolution);
      // With two versions of the updated package on offer, the oracle would simply take the older.
      if (!updated || !isAlone(world, ids, `${updated}@`)) continue;
      for (const was of idsOf(old).filter((id) => !ids.includes(id) && isAlone(world, idsOf(old), id))) {
        const now = ids.find((id) => id.split('@')[0] === was.split('@')[0]);
        if (!now || now.startsWith(`${updated}@`) || !isAlone(world, ids, now)) continue;
        forcedMoves++;
        expect(worksInstead(world, ids, now, was), `${seed}: ${was}`).toBe(false);
      }
    }
    expect(forcedMoves).toBeGreaterThan(10);
  });
});

function alongEdges(world: World, lock): Offer {
  return ({ parent, need, target }) => {
    const { dependencies } = lock.packages.find(({ name, version }) =>
      [name, `${name}@${version.text}`].includes(parent),
    );
    const ids = dependencies.filter(({ only }) => only.length === 0 || only.includes(target)).map(({ id }) => id);
    return world.packages[need.name].filter(({ at }) => ids.includes(`${need.name}@${versions[at]}`));
  };
}

/** Whether one release can take another's place, with nothing new brought in. */
function worksInstead(world: World, ids: string[], leaving: string, coming: string) {
  const offered = [...ids.filter((id) => id !== leaving), coming];
  const offer: Offer = ({ need }) =>
    (world.packages[need.name] ?? []).filter(({ at }) => offered.includes(`${need.name}@${versions[at]}`));
  return findSolution(world, oracleTargets, offer)?.includes(coming) === true;
}

function isAlone(world: World, ids: string[], id: string) {
  const [name] = id.split('@');
  return !world.multi.includes(name) && ids.filter((other) => other.startsWith(`${name}@`)).length === 1;
}

function depthOf({ packages }) {
  const depths = new Map([['app@1.0.0', 0]]);
  for (const [id, depth] of depths) {
    const { dependencies } = packages.find(({ name, version }) => `${name}@${version.text}` === id);
    for (const edge of dependencies) if (!depths.has(edge.id)) depths.set(edge.id, depth + 1);
  }
  return Math.max(...depths.values());
}
