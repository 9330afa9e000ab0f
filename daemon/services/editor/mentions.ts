import type { Position } from 'vscode-languageserver';
import { scanImports } from '../../core/linker/imports';
import type { LockedPackage } from '../../core/lockfile/lock';
import { spanOfNode } from '../../core/manifest/layout';
import type { KeyPath } from '../../core/manifest/manifest';
import { dependencyDepth } from '../../core/manifest/schema';
import { splitSpecifier } from '../../core/model/name';
import { withinBounds } from '../../core/model/range';
import type { Span } from '../../core/model/source-file';
import type { FileContext } from './editor';
import { layoutOf, type OpenFile } from './open-file';
import { packagesNamed, renamedIn } from './packages-named';

/** A piece of a file that names a package. */
export interface PackageReference {
  readonly name: string;
  /** Only a lock says which version it means. */
  readonly version?: string;
  readonly span: Span;
  /** Of a manifest's entry. */
  readonly path?: KeyPath;
}

export function referenceAt(file: OpenFile, position: Position): PackageReference | undefined {
  const offset = file.document.offsetAt(position);
  const text = file.document.getText();
  const mentions = { manifest: () => entriesOf(file), lock: () => inLock(text, offset), source: () => importsOf(text) };
  return mentions[file.kind]().find(({ span }) => span.start <= offset && offset <= span.end);
}

export function referencedPackages(
  { root, file, analysis: { graph, project } }: FileContext,
  { name: written, version, path }: PackageReference,
): LockedPackage[] {
  const renamed = project && file.kind !== 'lock' ? renamedIn(project.workspace, file.path, written, path) : undefined;
  const name = renamed?.name ?? written;
  const all = graph ? packagesNamed(root, graph, name, file.path) : [];
  const named = renamed && all.length > 1 ? all.filter((each) => withinBounds(renamed.range, each.version)) : all;
  if (version === undefined || !graph) return named;
  const exact = graph.lock.packages.filter((locked) => locked.name === name && locked.version.text === version);
  return exact.length > 0 ? exact : named;
}

/** Each line or header of a manifest that declares a dependency or one of its fields. */
export function entriesOf(file: OpenFile): PackageReference[] {
  return layoutOf(file).items.flatMap(({ path, node, holder }) => {
    const depth = dependencyDepth(path);
    const isInsideValue = node.type !== 'TOMLTable' && node.parent.type !== 'TOMLTable' && holder.length > (depth ?? 0);
    if (depth === undefined || path.length <= depth || isInsideValue) return [];
    const span = node.type === 'TOMLTable' ? { start: node.range[0], end: node.key.range[1] + 1 } : spanOfNode(node);
    return [{ name: String(path[depth]), span, path: path.slice(0, depth + 1) }];
  });
}

function importsOf(text: string): PackageReference[] {
  return scanImports(text).flatMap(({ specifier, span }) =>
    specifier.kind === 'package' ? [{ name: specifier.name, span }] : [],
  );
}

/** By its lines and not by parsing, which for a large lock would take longer than a hover may. */
function inLock(text: string, offset: number): PackageReference[] {
  const lineStart = text.lastIndexOf('\n', offset - 1) + 1;
  const line = /.*/.exec(text.slice(lineStart))?.[0] ?? '';
  const span = { start: lineStart + line.length - line.trimStart().length, end: lineStart + line.length };
  const id = /^\s*(?:\{ id = )?"([^"]+)"/.exec(line)?.[1];
  if (id) return [{ name: splitSpecifier(id).name, version: splitSpecifier(id).rest, span }];

  const block = text.slice(text.lastIndexOf('\n[', lineStart - 1) + 1);
  const [, name, version] = /^\[\[package\]\]\s+name = "(.+)"\s+version = "(.+)"/.exec(block) ?? [];
  if (name) return line === '' ? [] : [{ name, version, span }];
  const seen = block.startsWith('[capabilities-seen]') && /^([\w-]+) =/.exec(line)?.[1];
  return seen ? [{ name: seen, span }] : [];
}
