// Edits that change only the bytes they must: comments, order, quotes and line ends stay.

import { at } from '../model/collections';
import { isTable, valueIn } from './field';
import { bracketedAt, insertValue, valueNodeAt, withoutCreatedTable } from './insert-value';
import { isSamePath, Layout, spanOfNode, startsWith } from './layout';
import type { KeyPath } from './manifest';
import { insertItem, removeItem, removeLines, replaceSpan, startOfLine } from './splice';
import { readToml } from './toml';
import { definedEntries, type TomlEntries, type TomlValue, tomlText } from './toml-text';

export type { TomlValue };

export function valueAt(text: string, path: KeyPath): unknown {
  return valueIn(readToml(text).document, path);
}

/**
 * Sets a value however its table is written, and creates the table if need be. A table or array that is there is
 * changed entry by entry. A dependency written as a string counts as its own `version`, and becomes a table when it
 * gets another field.
 */
export function setValue(text: string, path: KeyPath, value: TomlValue): string {
  const { document, sound } = readToml(text);
  const current = valueIn(document, path);
  if (current === value) return text;
  if (isTable(value) && (isTable(current) || (current === undefined && path.length === 1))) {
    const entries = definedEntries(value as TomlEntries);
    const stale = Object.keys(current ?? {}).filter((key) => !entries.some(([kept]) => kept === key));
    if (entries.length > 0) {
      const filled = entries.reduce((edited, [key, inner]) => setValue(edited, [...path, key], inner), text);
      return stale.reduce((edited, key) => removeValue(edited, [...path, key]), filled);
    }
  }

  const layout = new Layout(sound);
  const node = valueNodeAt(layout, path);
  if (node && Array.isArray(current) && Array.isArray(value)) return setElements(text, path, current, value);
  if (node) return replaceSpan(text, spanOfNode(node), spelledLike(text.slice(...node.range), value));
  if (current !== undefined) return setValue(removeValue(text, path), path, value);

  const parent = path.slice(0, -1);
  const shorthand = valueNodeAt(layout, parent);
  if (shorthand?.type !== 'TOMLValue') return insertValue(text, layout, document, path, value);
  if (at(path, -1) === 'version') return setValue(text, parent, value);
  return setValue(
    replaceSpan(text, spanOfNode(shorthand), `{ version = ${text.slice(...shorthand.range)} }`),
    path,
    value,
  );
}

/** Gives dependencies other ranges. It reads the text once for all that have one, which may be hundreds. */
export function setRanges(text: string, changes: readonly { path: KeyPath; range: string }[]): string {
  const ranges = new Map(changes.map((change) => [JSON.stringify(change.path), change]));
  const pieces: string[] = [];
  let end = 0;
  for (const { path, node } of new Layout(readToml(text).sound).items) {
    if (node.type !== 'TOMLKeyValue' || node.value.type !== 'TOMLValue') continue;
    const key = [path, ...(at(path, -1) === 'version' ? [path.slice(0, -1)] : [])]
      .map((candidate) => JSON.stringify(candidate))
      .find((candidate) => ranges.has(candidate));
    const range = key && ranges.get(key)?.range;
    if (!key || !range) continue;
    ranges.delete(key);
    pieces.push(text.slice(end, node.value.range[0]), spelledLike(text.slice(...node.value.range), range));
    end = node.value.range[1];
  }
  const replaced = pieces.join('') + text.slice(end);
  return [...ranges.values()].reduce(
    (edited, { path, range }) => setValue(edited, [...path, 'version'], range),
    replaced,
  );
}

/** Removes a value with the comment on its line. Removing what was just set gives the same bytes back. */
export function removeValue(text: string, path: KeyPath): string {
  const layout = new Layout(readToml(text).sound);
  const doomed = layout.items.filter((item) => startsWith(item.path, path) && item.holder.length < path.length);
  const [first] = doomed;
  if (!first) return text;

  const bracketed = bracketedAt(layout, first.holder);
  if (bracketed) {
    const index = bracketed.items.findIndex(({ start }) => start === first.node.range[0]);
    const rest = removeItem(text, bracketed, index);
    return isSamePath(first.path, path) ? rest : removeValue(rest, path);
  }
  return (
    (doomed.length === 1 ? withoutCreatedTable(text, first) : undefined) ??
    doomed.reduceRight((edited, { node }) => {
      const rest = removeLines(edited, spanOfNode(node));
      return node.type === 'TOMLTable' ? withoutDoubleGap(rest, startOfLine(edited, node.range[0])) : rest;
    }, text)
  );
}

/** Keeps the elements that both lists start and end with. */
function setElements(text: string, path: KeyPath, current: readonly unknown[], wanted: readonly TomlValue[]): string {
  const shorter = Math.min(current.length, wanted.length);
  let [head, tail] = [0, 0];
  while (head < shorter && current[head] === wanted[head]) head++;
  while (head + tail < shorter && current.at(-1 - tail) === wanted.at(-1 - tail)) tail++;

  let edited = text;
  for (let index = current.length - tail - 1; index >= shorter - tail; index--) {
    edited = removeValue(edited, [...path, index]);
  }
  for (let index = head; index < wanted.length - tail; index++) {
    const list = index < shorter - tail ? undefined : bracketedAt(new Layout(readToml(edited).sound), path);
    const element = at(wanted, index);
    edited = list ? insertItem(edited, list, index, tomlText(element)) : setValue(edited, [...path, index], element);
  }
  return edited;
}

function spelledLike(old: string, value: TomlValue): string {
  const keepsSingleQuotes = old.startsWith("'") && typeof value === 'string' && !/['\p{Cc}]/u.test(value);
  return keepsSingleQuotes ? `'${value}'` : tomlText(value);
}

/** A table had a blank line on each side; one of them goes with it. */
function withoutDoubleGap(text: string, offset: number): string {
  // It ended a file without a final newline, and has taken the line end before it along.
  if (offset > text.length) return text.replace(/\r?\n$/, '');
  const [before, after] = [text.slice(0, offset), text.slice(offset)];
  return /^(\r?\n|$)/.test(after) ? before.replace(/(?<=\n)\r?\n$/, '') + after : text;
}
