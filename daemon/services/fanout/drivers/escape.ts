// The syntaxes that metadata is written in. Whatever a manifest says stays text in each.

import { unsupportedError } from './errors';

export function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** An element without content is left out, unless it has attributes. */
export type XmlElement = readonly [
  name: string,
  content: string | undefined | readonly XmlElement[],
  attributes?: Readonly<Record<string, string>>,
];

export function xml(root: XmlElement): string {
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...xmlLines(root), ''].join('\n');
}

function xmlLines([name, content, attributes = {}]: XmlElement): string[] {
  const tag = [name, ...Object.entries(attributes).map(([key, value]) => `${key}="${xmlText(value)}"`)].join(' ');
  if (typeof content === 'string' && content !== '') return [`<${tag}>${xmlText(content)}</${name}>`];
  const inner = typeof content === 'object' ? content.flatMap(xmlLines) : [];
  if (inner.length > 0) return [`<${tag}>`, ...inner.map((line) => `  ${line}`), `</${name}>`];
  return tag === name ? [] : [`<${tag}/>`];
}

const xmlEntities: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function xmlText(text: string): string {
  if (/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u.test(text)) {
    throw unsupportedError(
      `XML cannot hold a control character in ${JSON.stringify(text)}`,
      'remove it from the manifest',
    );
  }
  return text.replace(/[&<>"\t\n\r]/g, (character) => xmlEntities[character] ?? `&#${character.charCodeAt(0)};`);
}

/** Printable ASCII stays, but for `special`; `escaped` spells any other code point. */
function quoted(text: string, special: RegExp, escaped: (hex: string) => string): string {
  const spell = (character: string): string => {
    if (special.test(character)) return `\\${character}`;
    return /[ -~]/.test(character) ? character : escaped((character.codePointAt(0) ?? 0).toString(16));
  };
  return `"${[...text].map(spell).join('')}"`;
}

export const elixirString = (text: string): string => quoted(text, /["\\#]/, (hex) => `\\u{${hex}}`);
export const swiftString = (text: string): string => quoted(text, /["\\]/, (hex) => `\\u{${hex}}`);

/** Hex has a reader of its own, which knows only octal escapes, and takes the quote after a `\\` for an escaped one. */
export function erlangString(text: string): string {
  return `"${text.replace(/["\\\p{Cc}]/gu, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`)}"`;
}

/** A string is a UTF-8 binary, and an object is a list of pairs. */
export type ErlangTerm = string | boolean | readonly ErlangTerm[] | { readonly [key: string]: ErlangTerm | undefined };

export function erlangTerm(term: ErlangTerm): string {
  if (typeof term === 'boolean') return `${term}`;
  if (typeof term === 'string') return `<<${erlangString(term)}${/[^ -~]/.test(term) ? '/utf8' : ''}>>`;
  return `[${(Array.isArray(term) ? term.map(erlangTerm) : erlangPairs(term)).join(',')}]`;
}

export function erlangPairs(table: object): string[] {
  return Object.entries(table).flatMap(([key, value]: [string, ErlangTerm | undefined]) =>
    value === undefined ? [] : `{${erlangTerm(key)},${erlangTerm(value)}}`,
  );
}

/** For a field that ends where its line does. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}
