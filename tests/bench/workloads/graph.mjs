// A graph maps each name to its releases, `{ v, d }`, where `d` maps names to ranges. A workload is a graph with
// roots: `{ dependencies, solvable }`. Only what every tool can say is used: plain versions, and ranges without holes.

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import semver from 'semver';

/** From a file of one `{ name, v, d }` a line. */
export function readGraph(path) {
  const graph = new Map();
  for (const line of readFileSync(path, 'utf8').trim().split('\n')) {
    const { name, v, d = {} } = JSON.parse(line);
    graph.set(name, [...(graph.get(name) ?? []), { v, d }]);
  }
  return graph;
}

/** From a file of `{ graph: FILE, cases: [{ steps: [root] }] }`. */
export function readWorkload(path) {
  const { graph, cases } = JSON.parse(readFileSync(path, 'utf8'));
  return { graph: readGraph(join(dirname(path), graph)), roots: cases.map(({ steps }) => steps[0]) };
}

export function newestOf(graph, name) {
  return graph.get(name)?.reduce((newest, release) => (semver.gt(release.v, newest.v) ? release : newest));
}

/** Renamed copies of a workload, all wanted by its first root. */
export function copiesOf({ graph, roots: [{ dependencies, solvable }] }, count) {
  const suffixes = Array.from({ length: count }, (_, copy) => `-c${copy}`);
  const renamed = (ranges, suffix) => Object.entries(ranges).map(([name, range]) => [name + suffix, range]);
  const packages = suffixes.flatMap((suffix) =>
    [...graph].map(([name, releases]) => [
      name + suffix,
      releases.map(({ v, d }) => ({ v, d: Object.fromEntries(renamed(d, suffix)) })),
    ]),
  );
  const all = Object.fromEntries(suffixes.flatMap((suffix) => renamed(dependencies, suffix)));
  return { graph: new Map(packages), roots: [{ dependencies: all, solvable }] };
}

/** `^1.2.0` is `['>=1.2.0', '<2.0.0']`. */
export function comparatorsOf(range) {
  const [comparators] = new semver.Range(range.replace(',', '')).set;
  return comparators
    .filter(({ value }) => value)
    .map(({ operator, semver: { major, minor, patch } }) => `${operator || '=='}${major}.${minor}.${patch}`);
}

/**
 * Throws unless the answer is right: no versions for a root without a solution, and otherwise one version of just the
 * packages that are needed, each within every range. Where several solutions are right, tools may differ.
 */
export function checkAnswer(tool, graph, { dependencies, solvable }, chosen) {
  const wrong = (fault) => new Error(`${tool} ${fault}, for the root ${JSON.stringify(dependencies).slice(0, 200)}`);
  if (solvable !== (chosen !== undefined)) throw wrong(solvable ? 'found no solution' : 'found a solution');
  if (!chosen) return;
  const versions = new Map(chosen.map(({ name, version }) => [name, version]));
  const requirers = new Set([dependencies]);
  const needed = new Set();
  for (const ranges of requirers) {
    for (const [name, range] of Object.entries(ranges)) {
      const release = graph.get(name)?.find(({ v }) => v === versions.get(name));
      if (!release || !semver.satisfies(release.v, range.replace(',', ''))) throw wrong(`broke \`${name} ${range}\``);
      requirers.add(release.d);
      needed.add(name);
    }
  }
  if (needed.size !== chosen.length) throw wrong(`chose ${chosen.length} packages where ${needed.size} are needed`);
}
