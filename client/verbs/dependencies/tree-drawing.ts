import type { TreeEdge, TreePackage, TreeResult } from '../../../protocol/dependencies/tree';
import { cyan, dim, yellow } from '../../output/paint';
import { qualifiersOf, sourceNote } from './qualifiers';

/** Each package's branches are drawn once, so the drawing grows with the edges and not with the paths. */
export function asText({ roots, packages }: TreeResult, depth = Number.POSITIVE_INFINITY): string[] {
  const byId = new Map(packages.map((node) => [node.id, node]));
  const lines: string[] = [];
  /** How many levels below each package have been drawn. */
  const drawn = new Map<string, number>();
  let hasRepeats = false;
  const stack: { edge: TreeEdge; level: number; branch: string; margin: string }[] = roots
    .map((id) => ({ edge: { id, kind: 'normal' as const }, level: 0, branch: '', margin: '' }))
    .reverse();

  for (let next = stack.pop(); next; next = stack.pop()) {
    const { edge, level, branch, margin } = next;
    const node = byId.get(edge.id);
    if (!node) continue;
    const below = level < depth ? node.edges : [];
    const isRepeat = below.length > 0 && (drawn.get(node.id) ?? 0) >= depth - level;
    if (level === 0 && lines.length > 0) lines.push('');
    lines.push(dim(branch) + labelOf(node, edge) + (isRepeat ? dim(' (*)') : ''));
    hasRepeats ||= isRepeat;
    if (isRepeat || below.length === 0) continue;
    drawn.set(node.id, depth - level);
    for (const [index, child] of below.toReversed().entries()) {
      const [fork, trunk] = index === 0 ? ['└── ', '    '] : ['├── ', '│   '];
      stack.push({ edge: child, level: level + 1, branch: margin + fork, margin: margin + trunk });
    }
  }
  return hasRepeats ? [...lines, dim('(*) shown above')] : lines;
}

export function labelOf({ name, version, source }: TreePackage, edge?: TreeEdge): string {
  const qualifiers = edge && [edge.alias && `as ${edge.alias}`, qualifiersOf(edge)].filter(Boolean).join('; ');
  return `${cyan(name)} ${yellow(version)}${dim(sourceNote(source) + (qualifiers ? ` (${qualifiers})` : ''))}`;
}

export function asDot({ packages }: TreeResult): string[] {
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replace(/\s/g, ' ')}"`;
  const nodes = packages.map(({ id, name, version }) => `  ${quoted(id)} [label=${quoted(`${name} ${version}`)}];`);
  const arrows = packages.flatMap(({ id, edges }) =>
    edges.map((edge) => {
      const label = qualifiersOf(edge);
      return `  ${quoted(id)} -> ${quoted(edge.id)}${label && ` [label=${quoted(label)}, style=dashed]`};`;
    }),
  );
  return ['digraph dependencies {', '  rankdir=LR;', '  node [shape=box];', ...nodes, ...arrows, '}'];
}

export function asMermaid({ packages }: TreeResult): string[] {
  const quoted = (text: string): string => `"${text.replace(/[^\w @/.,+-]/gu, (sign) => `#${sign.codePointAt(0)};`)}"`;
  const handles = new Map(packages.map(({ id }, index) => [id, `n${index}`]));
  const nodes = packages.map(({ id, name, version }) => `  ${handles.get(id)}[${quoted(`${name} ${version}`)}]`);
  const arrows = packages.flatMap(({ id, edges }) =>
    edges.map((edge) => {
      const label = qualifiersOf(edge);
      return `  ${handles.get(id)} ${label ? `-.->|${quoted(label)}|` : '-->'} ${handles.get(edge.id)}`;
    }),
  );
  return ['flowchart LR', ...nodes, ...arrows];
}
