// Projects of any number of packages. Each package has a 1.0.0, which the manifests ask for, and a 2.0.0.

import { stringify } from 'smol-toml';
import { manifestOf } from '../tools/mochi.mjs';
import { seededDraws } from './shapes.mjs';

const numbers = (count) => Array.from({ length: count }, (_, number) => number);
const rangesOn = (packages, range = '^1.0.0') => Object.fromEntries(packages.map((n) => [`pkg${n}`, range]));

export const projectShapes = {
  /** Each needs up to four later ones at ^1 in both its releases, so that few can ever move. */
  'A branching graph': (size) => {
    const draw = seededDraws(7);
    const needs = numbers(size).map((n) => numbers(n < size - 1 ? 4 : 0).map(() => n + 1 + draw(size - n - 1)));
    const needed = new Set(needs.flat());
    const direct = numbers(size).filter((n) => !needed.has(n));
    return projectOf(needs, () => 1, direct);
  },
  /** Each needs the next one's same major, so that all move together. */
  'One long chain': (size) =>
    projectOf(
      numbers(size).map((n) => (n < size - 1 ? [n + 1] : [])),
      (major) => major,
      [0],
    ),
  'Direct dependencies alone': (size) =>
    projectOf(
      numbers(size).map(() => []),
      (major) => major,
      numbers(size),
    ),
  /** A member for every five packages. Each also needs an earlier member, and the last package. */
  'A workspace': (size) => {
    const members = numbers(size / 5).map((n) => {
      const sibling = n > 0 && { [`member${n >> 1}`]: { workspace: true } };
      const own = rangesOn([...numbers(5).map((offset) => 5 * n + offset), size - 1]);
      return [`members/${n}/mochi.toml`, manifestOf(`member${n}`, '1.0.0', { ...own, ...sibling })];
    });
    const root = stringify({ workspace: { members: ['members/*'] } });
    const project = projectShapes['Direct dependencies alone'](size);
    return { ...project, files: { ...Object.fromEntries(members), 'mochi.toml': root } };
  },
};

/** Every tenth package has an advisory, which its 2.0.0 clears, and every seventh requires a capability. */
function projectOf(needs, majorNeededBy, direct) {
  const releasesOf = (needed, n) =>
    [1, 2].map((major) => ({
      v: `${major}.0.0`,
      d: rangesOn(needed, `^${majorNeededBy(major)}.0.0`),
      line: n % 7 === 0 ? { c: ['clock'] } : {},
    }));
  const advisories = numbers(needs.length / 10).map((n) => [
    `${n}.yaml`,
    `id: MCHI-2026-${n}\npackage: pkg${10 * n + 9}\naffected: "<2"\n`,
  ]);
  return {
    graph: new Map(needs.map((needed, n) => [`pkg${n}`, releasesOf(needed, n)])),
    files: { 'mochi.toml': manifestOf('app', '1.0.0', rangesOn(direct)) },
    advisories: Object.fromEntries(advisories),
    deepest: `pkg${needs.length - 1}`,
  };
}
