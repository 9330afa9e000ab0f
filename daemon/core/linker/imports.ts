import type { Span } from '../model/source-file';
import { defaultAlias, parseSpecifier, type Specifier } from './specifier';
import { stringValue, type Token, tokenAt, tokensOf } from './syntax/tokens';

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

/** A stretch of text that linking may cut out, and the token that would then follow what came before. */
export interface Statement extends Span {
  readonly next: Token;
}

/** An import as the parser finds it. */
export interface ImportSite extends Import {
  readonly statement: Statement;
  readonly isTopLevel: boolean;
  readonly inTest: boolean;
}

/** Every import of a file, at any depth. It needs no parse, so it works on text that is being edited. */
export function scanImports(text: string): Import[] {
  const imports: Import[] = [];
  const last = text.lastIndexOf('import');
  for (const token of tokensOf(text)) {
    if (token.start > last) break;
    const found = token.text === 'import' && importAt(text, token);
    if (found) imports.push(found);
  }
  return imports;
}

/** The name on a file's `package` line. This too needs no parse. */
export function scanPackageName(text: string): Token | undefined {
  const [keyword, name] = tokensOf(text);
  return keyword?.text === 'package' && name?.kind === 'name' ? name : undefined;
}

export function importAt(source: string, keyword: Token): Import | undefined {
  const after = ({ end }: Token): Token => tokenAt(source, end);
  const language = after(keyword).kind === 'name' ? after(keyword) : undefined;
  const literal = after(language ?? keyword);
  if (literal.kind !== 'string') return undefined;
  const next = after(literal);
  const alias = next.text === 'as' && after(next).kind === 'name' ? after(next) : undefined;
  const following = after(alias ?? literal);
  const auto = following.text === 'auto' ? following : undefined;

  const text = stringValue(literal);
  const specifier: Specifier = language
    ? { kind: 'foreign', language: language.text, path: text }
    : parseSpecifier(text);
  return {
    text,
    specifier,
    alias: alias?.text ?? defaultAlias(specifier),
    auto: auto !== undefined,
    span: { start: keyword.start, end: (auto ?? alias ?? literal).end },
    textSpan: { start: literal.start, end: literal.end },
    aliasSpan: alias && { start: alias.start, end: alias.end },
  };
}
