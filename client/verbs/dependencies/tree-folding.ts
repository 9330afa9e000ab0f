// A real graph has five to ten edges for each package. These drawings drop edges, and never a package.

import type { TreeEdge, TreePackage, TreeResult } from '../../../protocol/dependencies/tree';
import { packed, screenLines } from '../../output/fold';
import { dim } from '../../output/paint';
import { labelOf } from './tree-drawing';

export function edgeCount({ packages }: TreeResult): number {
  return packages.reduce((sum, { edges }) => sum + edges.length, 0);
}

export function fitsScreen(tree: TreeResult): boolean {
  return tree.roots.length + edgeCount(tree) <= screenLines;
}

/** A root keeps all its edges. Every other package stays only where it is nearest to one. */
export function withEachPackageOnce(tree: TreeResult): TreeResult {
  const byId = new Map(tree.packages.map((node) => [node.id, node]));
  const roots = new Set(tree.roots);
  const reached = new Set(roots);
  const packages: TreePackage[] = [];
  for (const id of reached) {
    const node = byId.get(id);
    if (!node) continue;
    const edges = node.edges.filter((edge) => roots.has(id) || !reached.has(edge.id));
    for (const edge of edges) reached.add(edge.id);
    packages.push({ ...node, edges });
  }
  return { ...tree, packages };
}

/** Two levels of such a tree: a root's own edges, and side by side under each, all that comes in through it. */
export function asPackedText({ roots, packages }: TreeResult): string[] {
  const byId = new Map(packages.map((node) => [node.id, node]));
  const label = (edge: TreeEdge): string => {
    const node = byId.get(edge.id);
    return node ? labelOf(node, edge) : edge.id;
  };
  const opened = new Set(roots);
  const allBelow = ({ id }: TreeEdge): string[] => {
    const edges = opened.has(id) ? [] : [...(byId.get(id)?.edges ?? [])];
    opened.add(id);
    for (const edge of edges) edges.push(...(byId.get(edge.id)?.edges ?? []));
    return edges.map(label).sort();
  };

  return roots.flatMap((id, position) => {
    const root = byId.get(id);
    if (!root) return [];
    const branches = root.edges.map((edge) => ({ labels: [label(edge)], below: allBelow(edge) }));
    const leaves = branches.filter(({ below }) => below.length === 0).flatMap(({ labels }) => labels);
    const shown =
      leaves.length > screenLines / 3
        ? [...branches.filter(({ below }) => below.length > 0), { labels: leaves, below: [] }]
        : branches;
    const lines = shown.flatMap(({ labels, below }, index) =>
      branchLines([...packed(labels, 4), ...branchLines(packed(below, 8), true)], index === shown.length - 1),
    );
    return [...(position > 0 ? [''] : []), labelOf(root), ...lines];
  });
}

function branchLines(lines: readonly string[], isLast: boolean): string[] {
  const [fork, trunk] = isLast ? ['└── ', '    '] : ['├── ', '│   '];
  return lines.map((line, index) => dim(index === 0 ? fork : trunk) + line);
}
