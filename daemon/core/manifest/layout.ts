import { type AST, ParseError, parseTOML } from 'toml-eslint-parser';
import type { Span } from '../model/source-file';
import type { KeyPath } from './manifest';

/** A `[header]` with its table, a `key = value` at any depth, or an element of an array. */
export interface Item {
  readonly path: KeyPath;
  readonly node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode;
  /** The path of the header, inline table or array that it is written in. */
  readonly holder: KeyPath;
}

/** Where things stand in a TOML text. It costs ten times a plain parse, so only errors, edits and editors ask for it. */
export class Layout {
  /** In the order of the text. */
  readonly items: Item[] = [];
  readonly #spans = new Map<string, { key: Span; value: Span }>();

  /** The text must parse; one that does not has no items. */
  constructor(text: string) {
    for (const node of statementsOf(text)) {
      if (node.type === 'TOMLKeyValue') {
        this.#addPair(node, []);
        continue;
      }
      const path = node.resolvedKey;
      this.items.push({ path, node, holder: [] });
      for (let length = 1; length <= path.length; length++) this.#mark(path.slice(0, length), node.key, node.key);
      for (const pair of node.body) this.#addPair(pair, path);
    }
  }

  /** Of the value or its key, or else of the nearest table above. */
  spanOf(path: KeyPath, part: 'key' | 'value'): Span {
    for (let length = path.length; length > 0; length--) {
      const spans = this.#spans.get(JSON.stringify(path.slice(0, length)));
      if (spans) return spans[length === path.length ? part : 'key'];
    }
    return { start: 0, end: 1 };
  }

  #addPair(node: AST.TOMLKeyValue, holder: KeyPath): void {
    const path = [...holder];
    for (const key of node.key.keys) {
      path.push(key.type === 'TOMLBare' ? key.name : key.value);
      this.#mark(path, key, key === node.key.keys.at(-1) ? node.value : node);
    }
    this.items.push({ path, node, holder });
    this.#addContent(node.value, path);
  }

  #addContent(value: AST.TOMLContentNode, holder: KeyPath): void {
    if (value.type === 'TOMLInlineTable') for (const pair of value.body) this.#addPair(pair, holder);
    if (value.type !== 'TOMLArray') return;
    value.elements.forEach((node, index) => {
      const path = [...holder, index];
      this.items.push({ path, node, holder });
      this.#mark(path, node, node);
      this.#addContent(node, path);
    });
  }

  #mark(path: KeyPath, key: AST.HasLocs, value: AST.HasLocs): void {
    const id = JSON.stringify(path);
    if (!this.#spans.has(id)) this.#spans.set(id, { key: spanOfNode(key), value: spanOfNode(value) });
  }
}

export function spanOfNode({ range: [start, end] }: AST.HasLocs): Span {
  return { start, end };
}

export function startsWith(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => key === path[index]);
}

export function isSamePath(a: KeyPath, b: KeyPath): boolean {
  return a.length === b.length && startsWith(a, b);
}

function statementsOf(text: string): AST.TOMLTopLevelTable['body'] {
  try {
    return parseTOML(text, { tomlVersion: '1.1' }).body[0].body;
  } catch (error) {
    // The parser spreads a string's characters into one call, which overflows the stack for a very long one.
    if (error instanceof ParseError || error instanceof RangeError) return [];
    throw error;
  }
}
