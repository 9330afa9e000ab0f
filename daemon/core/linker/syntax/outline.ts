import type { SourceFile, Span } from '../../model/source-file';
import type { Import } from '../imports';
import type { Token } from './tokens';

/** What linking needs to know of a file: its names and where they stand. It is no syntax tree. */
export interface Outline {
  readonly file: SourceFile;
  readonly imports: readonly ImportSite[];
  /** Those that only tests use. They go with the tests, so a library's test helpers need not be installed. */
  readonly testImports: ReadonlySet<ImportSite>;
  /** The top level's, in order. */
  readonly declarations: readonly Declaration[];
  /** Every name but those after a dot or before a field's value. */
  readonly mentions: readonly Mention[];
  readonly effects: readonly Effect[];
  /** `test` and `bench` blocks. */
  readonly tests: readonly Statement[];
  /** The `package` line and each `export`, which mean nothing once there is one file. */
  readonly moduleSyntax: readonly Statement[];
  /** A `return` outside any function. */
  readonly strayReturn?: Span;
  readonly first: Token;
}

/** A stretch of text that linking may cut out, and the token that would then follow what came before. */
export interface Statement extends Span {
  readonly next: Token;
}

export interface ImportSite extends Import {
  readonly statement: Statement;
  readonly isTopLevel: boolean;
  readonly inTest: boolean;
}

export interface Declaration extends Span {
  readonly name: string;
  /** A variant is a `type`. */
  readonly kind: 'function' | 'variable' | 'type';
  readonly exported: boolean;
  /** Where a variable comes into scope. Functions and types are visible everywhere. */
  readonly visibleFrom: number;
}

export interface Mention extends Span {
  readonly name: string;
  /** A `constant` is the name in a `let`, a `binding` that in any other declaration, a `key` a map's bare key. */
  readonly role: 'value' | 'call' | 'type' | 'constant' | 'binding' | 'key';
  readonly meaning: Meaning;
  /** The name after the dot in `name.member`. */
  readonly member?: Token;
  /** The top-level function whose body it stands in. */
  readonly within?: string;
  readonly inTest: boolean;
}

/**
 * `module`: nothing nearer than the top level binds it. `local`: a parameter or a block's variable. `fixed`: its
 * spelling shows at run time, as with a field inside a method or the variable of a query. Else the import it names.
 */
export type Meaning = 'module' | 'local' | 'fixed' | ImportSite;

/** A construct that reaches outside the program. */
export interface Effect extends Span {
  readonly kind: 'fetch' | 'load' | 'save' | 'generate' | 'model' | 'extern';
  /** The path or address, where it is one string. */
  readonly literal?: Token;
  readonly inTest: boolean;
}
