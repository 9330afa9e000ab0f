// The syntax tree of what a file declares. Bodies are not in it: what they refer to is among the outline's mentions.

import type { SourceFile, Span } from '../../model/source-file';

export type Declaration = FunctionDeclaration | VariableDeclaration | TypeDeclaration;
export type TypeDeclaration = StructDeclaration | UnionDeclaration | VariantDeclaration | AliasDeclaration;

/** Its own span is that of its name. */
export interface Named extends Span {
  readonly name: string;
}

export interface Declared extends Named {
  /** All of it, from `export` on. */
  readonly extent: Span;
}

interface Exportable extends Declared {
  /** Variants and methods are exported with their type. */
  readonly exported: boolean;
}

export interface Signature {
  readonly typeParameters: readonly string[];
  readonly parameters: readonly Parameter[];
  readonly returnType?: TypeNode;
  /** The labels after `!`. */
  readonly effects: readonly string[];
}

export interface Parameter extends Named {
  readonly type?: TypeNode;
}

/** A method too. */
export interface FunctionDeclaration extends Exportable {
  readonly kind: 'function';
  readonly signature: Signature;
  /** Where its `{` stands. */
  readonly bodyStart: number;
}

export interface VariableDeclaration extends Exportable {
  readonly kind: 'variable';
  readonly isMutable: boolean;
  readonly type?: TypeNode;
  readonly value?: Span;
}

/** Streams and agents count as structs. */
export interface StructDeclaration extends Exportable {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
  readonly methods: readonly FunctionDeclaration[];
}

export interface UnionDeclaration extends Exportable {
  readonly kind: 'union';
  readonly variants: readonly VariantDeclaration[];
}

export interface VariantDeclaration extends Exportable {
  readonly kind: 'variant';
  /** The name of its union. */
  readonly union: string;
  readonly fields: readonly Field[];
}

export interface AliasDeclaration extends Exportable {
  readonly kind: 'alias';
  readonly type: TypeNode;
}

export interface Field extends Declared {
  readonly type: TypeNode;
}

export type TypeNode = Span &
  /** `int`, `list<T>`, `Point`, or `geo.Point` with the qualifier `geo`. */
  (
    | {
        readonly kind: 'named';
        readonly name: string;
        readonly qualifier?: string;
        readonly arguments: readonly TypeNode[];
      }
    | { readonly kind: 'function'; readonly parameters: readonly TypeNode[]; readonly returnType?: TypeNode }
    | { readonly kind: 'record'; readonly fields: readonly Field[] }
    | { readonly kind: 'optional'; readonly type: TypeNode }
  );

export function isType(declaration: Declaration): declaration is TypeDeclaration {
  return declaration.kind !== 'function' && declaration.kind !== 'variable';
}

/** The `///` lines directly above something that starts its line, as the compiler reads them. */
export function docCommentOf({ text }: SourceFile, { extent }: Pick<Declared, 'extent'>): string | undefined {
  const lineStart = (offset: number): number => (offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0);
  let start = lineStart(extent.start);
  if (!/^[\s|]*$/.test(text.slice(start, extent.start))) return undefined;
  const lines: string[] = [];
  while (start > 0) {
    const above = lineStart(start - 1);
    const line = text.slice(above, start).trim();
    if (!line.startsWith('///')) break;
    lines.push(line.slice(3).replace(/^ /, ''));
    start = above;
  }
  return lines.length > 0 ? lines.reverse().join('\n') : undefined;
}
