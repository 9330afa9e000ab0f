import type { Span } from '../model/source-file';
import { defaultAlias, parseSpecifier, type Specifier } from './specifier';
import { stringValue, type Token, tokenize } from './syntax/tokens';

/** One `import [language] "text" [as alias] [auto]`. */
export interface Import {
  readonly text: string;
  readonly specifier: Specifier;
  /** As written, or else the default. */
  readonly alias: string;
  readonly auto: boolean;
  /** The whole statement. */
  readonly span: Span;
  /** The string, with its quotes. */
  readonly textSpan: Span;
  readonly aliasSpan?: Span;
}

/** Every import of a file, at any depth. It needs no parse, so it works on text that is being edited. */
export function scanImports(text: string): Import[] {
  const tokens = tokenize(text);
  return tokens.flatMap((_, index) => importAt(tokens, index) ?? []);
}

export function importAt(tokens: readonly Token[], index: number): Import | undefined {
  const first = tokens[index];
  if (first?.text !== 'import') return undefined;
  let next = index + 1;
  const language = tokens[next]?.kind === 'name' ? tokens[next++] : undefined;
  const literal = tokens[next++];
  if (literal?.kind !== 'string') return undefined;
  const alias = tokens[next]?.text === 'as' && tokens[next + 1]?.kind === 'name' ? tokens[next + 1] : undefined;
  const following = tokens[alias ? next + 2 : next];
  const auto = following?.text === 'auto' ? following : undefined;

  const text = stringValue(literal);
  const specifier: Specifier = language
    ? { kind: 'foreign', language: language.text, path: text }
    : parseSpecifier(text);
  return {
    text,
    specifier,
    alias: alias?.text ?? defaultAlias(specifier),
    auto: auto !== undefined,
    span: { start: first.start, end: (auto ?? alias ?? literal).end },
    textSpan: { start: literal.start, end: literal.end },
    aliasSpan: alias && { start: alias.start, end: alias.end },
  };
}
