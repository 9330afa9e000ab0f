// What is being typed at a place in a manifest. The line is broken more often than not, so no parser can tell.

import type { Span } from '../model/source-file';

export interface Cursor {
  readonly expects: 'header' | 'key' | 'value';
  /** Of the table that a header or key goes in, or of the key that the value or its array belongs to. */
  readonly path: readonly string[];
  /** The word at the cursor, with its quotes. Empty between words. */
  readonly span: Span;
  /** The part of it before the cursor, without a quote. */
  readonly typed: string;
}

const tokenPattern =
  /#.*|"""[\s\S]*?(?:"""|$)|'''[\s\S]*?(?:'''|$)|"(?:[^"\\\r\n]|\\.)*"?|'[^'\r\n]*'?|[\w@/-]+|[\n[\]{}=,.]/g;

/** Nothing inside a comment. */
export function cursorAt(text: string, offset: number): Cursor | undefined {
  const walk = new Walk();
  let span = { start: offset, end: offset };
  for (const { 0: token, index } of text.matchAll(tokenPattern)) {
    const isWord = !/^[\n[\]{}=,.]/.test(token);
    if (index > offset || (index === offset && (!isWord || token.startsWith('#')))) break;
    if (isWord && index + token.length >= offset) {
      if (token.startsWith('#')) return undefined;
      const isUnclosed = /^["']/.test(token) && (token.length === 1 || token.at(-1) !== token[0]);
      span = { start: index, end: isUnclosed ? offset : index + token.length };
      break;
    }
    if (!token.startsWith('#')) walk.step(token);
  }
  return { ...walk.position, span, typed: unquoted(text.slice(span.start, offset)) };
}

class Walk {
  #table: string[] = [];
  #open: { readonly bracket: string; readonly path: string[] }[] = [];
  #keys: string[] = [];
  #lastWord = '';
  #expects: Cursor['expects'] = 'key';

  get position(): Pick<Cursor, 'expects' | 'path'> {
    const base = this.#expects === 'header' ? [] : (this.#open.at(-1)?.path ?? this.#table);
    return { expects: this.#expects, path: [...base, ...this.#keys] };
  }

  step(token: string): void {
    const isInArray = this.#open.at(-1)?.bracket === '[';
    switch (token) {
      case '\n':
        if (isInArray) return;
        if (this.#expects === 'header') this.#table = this.#keys;
        this.#open = [];
        this.#restart('key');
        return;
      case '=':
        // An array holds no `=`, so it was left open on an earlier line.
        if (isInArray) [this.#open, this.#keys] = [[], [this.#lastWord]];
        this.#expects = 'value';
        return;
      case '[':
      case '{':
        if (this.#expects === 'value') this.#open.push({ bracket: token, path: [...this.position.path] });
        this.#restart(token === '{' ? 'key' : this.#expects === 'value' ? 'value' : 'header');
        return;
      case ']':
      case '}':
        if (this.#open.pop()) this.#restart('value');
        return;
      case ',':
        this.#restart(isInArray ? 'value' : 'key');
        return;
      case '.':
        return;
      default:
        this.#lastWord = unquoted(token);
        if (this.#expects !== 'value') this.#keys.push(this.#lastWord);
    }
  }

  #restart(expects: Cursor['expects']): void {
    this.#keys = [];
    this.#expects = expects;
  }
}

function unquoted(word: string): string {
  return word.replace(/^["']|["']$/g, '');
}
