import { parseIndexFile } from '../../../daemon/io/registry/index-file';
import { requestFor } from './solve-world';

type Needs = Record<string, string>;

/** For each name, its versions and what they need. */
export type Graph = Record<string, Record<string, Needs>>;

/** Versions 1.0.0 to `count`.0.0. */
export function releases(count: number, needsOf: (major: number) => Needs) {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index + 1}.0.0`, needsOf(index + 1)]));
}

/** Each `sdk` pins its own `core`, and only the oldest hundred of those take the old `http`. */
export function lockStep(count: number): Graph {
  return {
    sdk: releases(count, (major) => ({ core: `=${major}.0.0` })),
    core: releases(count, (major) => ({ http: major <= 100 ? '<2' : '>=2' })),
    http: releases(2, () => ({})),
  };
}

/** One more pigeon than holes, which no solver that learns clauses can refute in less than exponential time. */
export function pigeonholes(holes: number) {
  const graph: Graph = {};
  const root: Needs = {};
  for (let pigeon = 1; pigeon <= holes + 1; pigeon++) {
    graph[`pigeon${pigeon}`] = releases(holes, (hole) => ({ [`hole${hole}`]: `=${pigeon}.0.0` }));
    graph[`hole${pigeon}`] = releases(holes + 1, () => ({}));
    root[`pigeon${pigeon}`] = '*';
  }
  return { graph, root };
}

export function indexText(versions: Graph[string]) {
  const hash = '0'.repeat(64);
  return Object.entries(versions)
    .map(([v, d]) => JSON.stringify({ v, b3: hash, s2: hash, d }))
    .join('\n');
}

export function problemOf(graph: Graph, root: Needs) {
  const parse = (name: string, versions: Graph[string]) => parseIndexFile(name, Buffer.from(indexText(versions)), name);
  const reads: string[] = [];
  const indexes = {
    prefetch() {},
    async index(_registry: string, name: string) {
      reads.push(name);
      return parse(name, graph[name] ?? {});
    },
  };
  return { request: requestFor([{ name: 'app', index: parse('app', { '1.0.0': root }) }]), indexes, reads };
}
