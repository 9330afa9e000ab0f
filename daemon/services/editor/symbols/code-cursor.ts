// What stands around the cursor in a Mochi file. It goes by tokens, since text that is being typed seldom parses.

import { type Token, tokensOf } from '../../../core/linker/syntax/tokens';
import type { Span } from '../../../core/model/source-file';

/** `name` or `qualifier.name`. Its span is the name's, which is empty right after the dot. */
export interface NameUse extends Span {
  readonly name: string;
  readonly qualifier?: Token;
  /** What would close the brackets that are open around it. */
  readonly closers: string;
}

export interface CodeCursor {
  /** The name that the cursor touches. */
  readonly use?: NameUse;
  /** The innermost call around the cursor, and which argument it is in, from 0. */
  readonly call?: { readonly callee: NameUse; readonly argument: number };
}

interface OpenBracket {
  readonly closer: string;
  /** The tokens before it. */
  readonly recent: readonly Token[];
  commas: number;
}

const closerOf: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
/** Enough to tell `qualifier.name` from `value.field.name`. */
const lookBehind = 4;

export function codeCursorAt(text: string, offset: number): CodeCursor {
  const open: OpenBracket[] = [];
  const recent: Token[] = [];
  for (const token of tokensOf(text, declarationStartBefore(text, offset))) {
    if (token.start > offset || (token.start === offset && !isWord(token))) break;
    const closer = token.kind === 'symbol' && closerOf[token.text];
    if (closer) open.push({ closer, recent: [...recent], commas: 0 });
    const innermost = open.at(-1);
    if (innermost && token.text === ',') innermost.commas++;
    if (token.text === innermost?.closer) open.pop();
    if (recent.push(token) > lookBehind) recent.shift();
  }

  const last = recent.at(-1);
  const isAfterDot = last?.text === '.' && last.end === offset;
  const typed = isAfterDot ? [...recent, { kind: 'name', text: '', start: offset, end: offset } as const] : recent;
  const callDepth = open.findLastIndex(({ closer, recent }) => closer === ')' && recent.at(-1)?.kind === 'name');
  const bracket = open[callDepth];
  const callee = bracket && nameUseEnding(bracket.recent, open.slice(0, callDepth));
  return {
    use: last && last.end >= offset ? nameUseEnding(typed, open) : undefined,
    call: callee && { callee, argument: bracket.commas },
  };
}

/** No bracket is open where a line starts a top-level declaration, so nothing above it need be read, or be sound. */
function declarationStartBefore(text: string, offset: number): number {
  for (let end = offset; end > 0; ) {
    end = text.lastIndexOf('\n', end - 1);
    if (/^(export|fun|type|test|let|var) \S/.test(text.slice(end + 1, end + 9))) return end + 1;
  }
  return 0;
}

/** Nothing for a member of anything but a lone name. */
function nameUseEnding(tokens: readonly Token[], open: readonly OpenBracket[]): NameUse | undefined {
  const [word, dot, qualifier, before] = tokens.toReversed();
  if (!word || !isWord(word)) return undefined;
  const closers = open.reduceRight((all, { closer }) => all + closer, '');
  const use = { name: word.text, start: word.start, end: word.end, closers };
  if (dot?.text !== '.') return use;
  return qualifier?.kind === 'name' && before?.text !== '.' ? { ...use, qualifier } : undefined;
}

/** A name that is half typed may spell a keyword, as `in` does on the way to `index`. */
function isWord({ kind }: Token): boolean {
  return kind === 'name' || kind === 'keyword';
}
