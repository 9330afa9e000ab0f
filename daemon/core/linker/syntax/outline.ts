import { at, firstIndexWhere } from '../../model/collections';
import type { SourceFile, Span } from '../../model/source-file';
import type { ImportSite, Statement } from '../imports';
import type { Declaration, Parameter } from './declarations';
import type { Mentions } from './mentions';
import type { Token } from './tokens';

/** A parsed file: a tree of its declarations, and of its code only the names and the few shapes that linking changes. */
export interface Outline {
  readonly file: SourceFile;
  readonly packageName?: Token;
  readonly imports: readonly ImportSite[];
  /** Those that only tests use. They go with the tests, so a library's test helpers need not be installed. */
  readonly testImports: ReadonlySet<ImportSite>;
  /** The top level's, in order. A union's variants follow it. */
  readonly declarations: readonly Declaration[];
  /** The types and variants that are declared inside a block. */
  readonly localTypes: ReadonlySet<string>;
  readonly mentions: Mentions;
  readonly effects: readonly Effect[];
  readonly tests: readonly Test[];
  /** The `package` line and each `export`, which mean nothing once there is one file. */
  readonly moduleSyntax: readonly Statement[];
  /** Where each top-level statement begins. */
  readonly statementStarts: readonly number[];
  /** Whether there is a top-level `let` or `var`, if only of `_`. */
  readonly hasGlobals: boolean;
  readonly tailCalls: readonly TailCall[];
  readonly recursions: readonly Recursion[];
  /** Each `if` and `match` that compares with `none`, in which the compiler narrows optional variables. */
  readonly noneChecks: readonly (Span & { readonly isStatement: boolean })[];
  readonly updates: readonly Span[];
  readonly pitfalls: readonly Pitfall[];
  /** A `return` outside any function. */
  readonly strayReturn?: Span;
}

/** The `update` statement that a place is in. */
export function updateOf({ updates }: Outline, { start }: Span): Span | undefined {
  const update = updates[firstIndexWhere(updates.length, (index) => at(updates, index).end > start)];
  return update && update.start < start ? update : undefined;
}

/** Each top-level statement, with the blanks and comments after it. */
export function* statementsOf({ statementStarts, file }: Outline): Generator<Span> {
  for (const [index, start] of statementStarts.entries()) {
    yield { start, end: statementStarts[index + 1] ?? file.text.length };
  }
}

/** A `test` or `bench` block. */
export interface Test extends Statement {
  readonly kind: 'test' | 'bench';
  readonly name: string;
  /** What its body declares. `mochi test` makes that body top-level code. */
  readonly globals: readonly string[];
}

/** A construct that reaches outside the program. */
export interface Effect extends Span {
  readonly kind: 'fetch' | 'load' | 'save' | 'generate' | 'model' | 'extern';
  /** The path or address, where it is one string. */
  readonly literal?: Token;
  readonly inTest: boolean;
}

/** An expression that is one call, and whose value its function returns. */
export interface TailCall extends Span {
  /** Where a bare name is called. */
  readonly callee?: string;
}

/** A function that returns what a call of its own name gives. */
export interface Recursion {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** Between its braces. */
  readonly body: Span;
  readonly calls: readonly SelfCall[];
}

/** From its `return` on. */
export interface SelfCall extends Span {
  readonly arguments: readonly Span[];
  /** The `for` and `while` statements around it, outermost first. */
  readonly loops: readonly Span[];
}

/** A shape of code that the compiler accepts and gets wrong. */
export interface Pitfall extends Span {
  readonly kind: 'field of an expression' | 'missing return' | 'nested pattern' | 'block in a match';
}
