// A real graph has five to ten edges for each package. These drawings drop edges, and never a package.

import type { TreeEdge, TreePackage, TreeResult } from '../../../protocol/dependencies/tree';
import { groupsOf, packed, screenLines } from '../../output/fold';
import { dim } from '../../output/paint';
import { qualifiersOf } from './qualifiers';
import { labelOf } from './tree-drawing';

export function edgeCount({ packages }: TreeResult): number {
  return packages.reduce((sum, { edges }) => sum + edges.length, 0);
}

export function fitsScreen(tree: TreeResult): boolean {
  return tree.roots.length + edgeCount(tree) <= screenLines;
}

/**
 * The edges of a root stay, and so do those up to a member, which tell a direct dependency. Every other package stays
 * only where it is nearest to a root, and under a dev-dependency only if nothing else needs it.
 */
export function withEachPackageOnce(tree: TreeResult): TreeResult {
  const byId = new Map(tree.packages.map((node) => [node.id, node]));
  const roots = new Set(tree.roots);
  const reached = new Set(roots);
  const arrivals = new Set<TreeEdge>();
  for (const followsDev of [false, true]) {
    for (const id of reached) {
      for (const edge of byId.get(id)?.edges ?? []) {
        if (reached.has(edge.id) || (edge.kind === 'dev' && !followsDev)) continue;
        reached.add(edge.id);
        arrivals.add(edge);
      }
    }
  }
  const stays = (edge: TreeEdge): boolean =>
    arrivals.has(edge) || (tree.inverted && byId.get(edge.id)?.source === 'workspace');
  const prune = (node: TreePackage): TreePackage => ({ ...node, edges: node.edges.filter(stays) });
  return { ...tree, packages: tree.packages.map((node) => (roots.has(node.id) ? node : prune(node))) };
}

interface Branch {
  readonly labels: readonly string[];
  readonly below: readonly string[];
}

/** Two levels of such a tree: a root's own edges, and side by side under each, all that comes in through it. */
export function asPackedText({ roots, packages }: TreeResult): string[] {
  const byId = new Map(packages.map((node) => [node.id, node]));
  const label = (edge: TreeEdge): string => {
    const node = byId.get(edge.id);
    return node ? labelOf(node, edge) : edge.id;
  };
  const opened = new Set(roots);
  const allBelow = (top: TreeEdge): string[] => {
    const edges = [top];
    for (const { id } of edges) {
      if (!opened.has(id)) edges.push(...(byId.get(id)?.edges ?? []));
      opened.add(id);
    }
    return [...new Set(edges.slice(1).map(label))].sort();
  };

  /** Many branches that differ only in their package share one. */
  const branchesOf = ({ edges }: TreePackage): Branch[] => {
    const devLast = edges.toSorted((a, b) => Number(a.kind === 'dev') - Number(b.kind === 'dev'));
    const branches = devLast.map((edge) => ({ edge, labels: [label(edge)], below: allBelow(edge) }));
    const groups = groupsOf(branches, ({ edge, below }) =>
      [byId.get(edge.id)?.source === 'workspace', qualifiersOf(edge), ...below].join(),
    );
    const crowds = [...groups.values()].filter((alike) => alike.length > screenLines / 3);
    const crowded = new Set(crowds.flat());
    return [
      ...branches.filter((branch) => !crowded.has(branch)),
      ...crowds.map((alike) => ({ labels: alike.flatMap(({ labels }) => labels), below: alike[0]?.below ?? [] })),
    ];
  };

  return roots.flatMap((id, position) => {
    const root = byId.get(id);
    if (!root) return [];
    const lines = branchesOf(root).flatMap(({ labels, below }, index, all) =>
      branchLines([...packed(labels, 4), ...branchLines(packed(below, 8), true)], index === all.length - 1),
    );
    return [...(position > 0 ? [''] : []), labelOf(root), ...lines];
  });
}

function branchLines(lines: readonly string[], isLast: boolean): string[] {
  const [fork, trunk] = isLast ? ['└── ', '    '] : ['├── ', '│   '];
  return lines.map((line, index) => dim(index === 0 ? fork : trunk) + line);
}
