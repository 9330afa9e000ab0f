// Where a new key goes, for each way that its table can be written.

import type { AST } from 'toml-eslint-parser';
import { at, compareText } from '../model/collections';
import { keyText, type Table, valueIn } from './field';
import { type Item, isSamePath, type Layout, spanOfNode, startsWith } from './layout';
import type { KeyPath } from './manifest';
import { type Bracketed, endOfLine, insertItem, insertLineBelow, lineEndingOf } from './splice';
import { type TomlValue, tomlText } from './toml-text';

export function insertValue(text: string, layout: Layout, document: Table, path: KeyPath, value: TomlValue): string {
  const parent = path.slice(0, -1);
  let existing = parent;
  while (valueIn(document, existing) === undefined) existing = existing.slice(0, -1);
  const pairs = layout.items.filter((item) => item.node.type === 'TOMLKeyValue' && startsWith(item.path, existing));
  const pairFrom = (holder: KeyPath): string => `${keyText(path.slice(holder.length))} = ${tomlText(value)}`;

  // A table that dotted keys define can only be added to by more of them, in the same place.
  const dotted = pairs.find((item) => item.holder.length < existing.length && item.path.length > existing.length);
  const holder = dotted?.holder ?? existing;
  const siblings = pairs.filter((item) => isSamePath(item.holder, holder));
  const previous = siblings[positionAmong(siblings, path) - 1];

  const bracketed = bracketedAt(layout, holder);
  if (bracketed) {
    if (typeof at(path, -1) === 'number') return insertItem(text, bracketed, bracketed.items.length, tomlText(value));
    const index = bracketed.items.findIndex(({ start }) => start === previous?.node.range[0]) + 1;
    return insertItem(text, bracketed, index, pairFrom(holder));
  }
  const header = layout.items.find((item) => isSamePath(item.path, holder))?.node;
  const hasOwnTable = isSamePath(holder, parent) && (header !== undefined || parent.length === 0);
  if (!dotted && !hasOwnTable) return withNewTable(text, parent, pairFrom(parent));

  const line = pairFrom(holder);
  if (previous) return insertLineBelow(text, spanOfNode(previous.node), line);
  const ending = lineEndingOf(text);
  if (header?.type !== 'TOMLTable') return line + ending + text;
  // Right below its header, the only entry of such a table would look like the end of `withNewTable`.
  const endsInBlankLine = /^(\r?\n){2}$/.test(text.slice(header.range[1]));
  if (header.body.length === 0 && endsInBlankLine) return text + line + ending;
  return insertLineBelow(text, spanOfNode(header.key), line);
}

/**
 * A table of dependencies that we create ends the file with a blank line. That tells it from an empty table that
 * its author wrote, so that `remove` after `add` takes away the one and leaves the other.
 */
function withNewTable(text: string, table: KeyPath, line: string): string {
  const ending = lineEndingOf(text);
  const section = `[${keyText(table)}]${ending}${line}${ending}`;
  if (holdsDependencies(table)) return text + ending + section + ending;
  if (text === '' || /\n\r?\n$/.test(text)) return text + section;
  return text + ending.repeat(text.endsWith('\n') ? 1 : 2) + section;
}

/** The text without an entry and its table, if they are exactly as `withNewTable` left them. */
export function withoutCreatedTable(text: string, { node, holder }: Item): string | undefined {
  const ending = lineEndingOf(text);
  const [start, end] = node.range;
  const header = `${ending}[${keyText(holder)}]${ending}`;
  const isCreated =
    holdsDependencies(holder) &&
    text.slice(0, start).endsWith(header) &&
    text.slice(endOfLine(text, end)) === ending + ending;
  return isCreated ? text.slice(0, start - header.length) : undefined;
}

/** The value that is written in one piece at a path. A table with a header or dotted keys has none. */
export function valueNodeAt(layout: Layout, path: KeyPath): AST.TOMLContentNode | undefined {
  const node = layout.items.find((item) => isSamePath(item.path, path))?.node;
  if (node?.type === 'TOMLKeyValue') return node.value;
  return node?.type === 'TOMLTable' ? undefined : node;
}

export function bracketedAt(layout: Layout, path: KeyPath): Bracketed | undefined {
  const node = valueNodeAt(layout, path);
  if (node === undefined || node.type === 'TOMLValue') return undefined;
  return { span: spanOfNode(node), items: (node.type === 'TOMLArray' ? node.elements : node.body).map(spanOfNode) };
}

/** In order where a table of names is sorted, and else at the end. */
function positionAmong(siblings: readonly Item[], path: KeyPath): number {
  const table = path.slice(0, -1);
  if (!holdsDependencies(table) && table.at(-1) !== 'overrides') return siblings.length;
  const names = siblings.map((item) => String(item.path[table.length]));
  const isSorted = names.every((name, index) => compareText(names[index - 1] ?? '', name) <= 0);
  const next = names.findIndex((name) => compareText(name, String(at(path, -1))) > 0);
  return isSorted && next >= 0 ? next : siblings.length;
}

function holdsDependencies(table: KeyPath): boolean {
  return /^(dev-|build-)?dependencies$/.test(String(table.at(-1)));
}
