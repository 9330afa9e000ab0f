// Types spelled so that two are the same text exactly when importers cannot tell them apart.

import { type Definition, definitionOf, typeDefinitionOf } from '../linker/binding';
import { builtinTypes } from '../linker/builtins';
import { namespaceOf } from '../linker/namespace';
import type { Declaration, Field, Signature, TypeNode, VariableDeclaration } from '../linker/syntax/declarations';
import { tokensOf } from '../linker/syntax/tokens';
import type { Span } from '../model/source-file';
import type { ForeignType, TypeId } from './api';
import { inferType } from './infer-type';
import { angled } from './signature-text';

/** The file in which a name is looked up. */
export type Scope = Pick<Definition, 'module' | 'outline'>;

export interface TypeNaming {
  /** Asking for a type's id also makes it part of the API. */
  idOf(type: Definition): TypeId;
  /** The package that an import's name stands for. */
  packageOf(importName: string): string;
}

/** Aliases and constants can double at each level, and a package must not be able to stall its reader. */
const mostExpansions = 2000;

/** Makes the shape of one item, and notes what it met on the way. */
export class ShapeWriter {
  readonly foreignTypes: ForeignType[] = [];
  isInferred = false;
  readonly #expanding = new Set<Declaration>();
  #expansions = 0;

  constructor(private readonly naming: TypeNaming) {}

  /** To the compiler, a type that is left out is `any`. */
  type(scope: Scope, type: TypeNode | undefined, typeParameters: readonly string[] = []): string {
    const inner = (part: TypeNode | undefined): string => this.type(scope, part, typeParameters);
    switch (type?.kind) {
      case undefined:
        return 'any';
      case 'optional':
        return `option<${inner(type.type)}>`;
      case 'record':
        return `{${type.fields.map((field) => `${field.name}: ${inner(field.type)}`).join(', ')}}`;
      case 'function':
        return `fun(${type.parameters.map(inner).join(', ')}): ${type.returnType ? inner(type.returnType) : 'unit'}`;
      case 'named': {
        const position = type.qualifier ? -1 : typeParameters.indexOf(type.name);
        if (position >= 0) return `$${position}`;
        const isBuiltin = type.arguments.length > 0 || (!type.qualifier && builtinTypes.has(type.name));
        if (isBuiltin) return type.name + angled(type.arguments.map(inner));
        const definition = typeDefinitionOf(scope.module, scope.outline, type);
        return definition ? this.#declaredType(definition) : this.#foreignType(scope, type.name, type.qualifier);
      }
    }
  }

  signature(scope: Scope, { typeParameters, parameters, returnType }: Signature): string {
    const shapeOf = (type: TypeNode | undefined): string => this.type(scope, type, typeParameters);
    return `fun(${parameters.map(({ type }) => shapeOf(type)).join(', ')}): ${shapeOf(returnType)}`;
  }

  /** A literal names them and a pattern counts them, so both names and order matter. */
  variantFields(scope: Scope, fields: readonly Field[]): string {
    return fields.map(({ name, type }) => `${name}: ${this.type(scope, type)}`).join(', ');
  }

  variable(scope: Scope, declaration: VariableDeclaration): string {
    const { type, value } = declaration;
    if (type || !value) return this.type(scope, type);
    return this.#expand(declaration, () => {
      const inferred = inferType(scope.outline.file.text, value, (start, use) => this.#typeOfName(scope, start, use));
      return inferred ?? this.#fingerprint(scope, value);
    });
  }

  #declaredType(definition: Definition): string {
    const { declaration, module } = definition;
    if (declaration.kind === 'alias') return this.#expand(declaration, () => this.type(definition, declaration.type));
    if (declaration.kind !== 'variant') return this.naming.idOf(definition);
    const union = namespaceOf(module).types.get(declaration.union);
    return `${union ? this.naming.idOf({ module, ...union }) : ''}.${declaration.name}`;
  }

  #foreignType({ outline }: Scope, name: string, qualifier: string | undefined): string {
    for (const { specifier, alias } of outline.imports) {
      if (specifier.kind !== 'package' || (qualifier !== undefined && qualifier !== alias)) continue;
      this.foreignTypes.push({ package: this.naming.packageOf(specifier.name), name });
    }
    return name;
  }

  #typeOfName(scope: Scope, start: number, use: 'value' | 'call' | 'literal'): string | undefined {
    const [mention] = scope.outline.mentions.within({ start, end: start + 1 });
    const definition = mention && definitionOf(scope.module, scope.outline, mention);
    if (!definition || (mention.member && typeof mention.meaning === 'string')) return undefined;
    const { declaration } = definition;
    if (declaration.kind === 'variable') return use === 'value' ? this.variable(definition, declaration) : undefined;
    if (declaration.kind !== 'function') return use === 'call' ? undefined : this.#declaredType(definition);
    const { signature } = declaration;
    if (signature.typeParameters.length > 0) return undefined;
    return use === 'call' ? this.type(definition, signature.returnType) : this.signature(definition, signature);
  }

  /** An expression keeps its type while its tokens, and the types of all that it names, stay the same. */
  #fingerprint(scope: Scope, value: Span): string {
    this.isInferred = true;
    const { module, outline } = scope;
    const tokens = tokensOf(outline.file.text.slice(value.start, value.end));
    const words = Array.from(tokens, ({ kind, text }) => (kind === 'string' ? '""' : text.replace(/^\d+$/, '0')));
    const named = Array.from(outline.mentions.within(value), (mention) => {
      const definition = definitionOf(module, outline, mention);
      if (definition) return this.#whole(definition);
      const { meaning, member } = mention;
      return typeof meaning === 'string' ? '' : this.#foreignType(scope, member?.name ?? '', meaning.alias);
    });
    return `typeof(${words.join(' ')}; ${named.join(' ')})`;
  }

  #whole(definition: Definition): string {
    const { declaration } = definition;
    if (declaration.kind === 'function') return this.signature(definition, declaration.signature);
    return declaration.kind === 'variable' ? this.variable(definition, declaration) : this.#declaredType(definition);
  }

  #expand(declaration: Declaration, shapeOf: () => string): string {
    if (this.#expanding.has(declaration)) return declaration.name;
    if (++this.#expansions > mostExpansions || this.#expanding.size > 100) {
      this.isInferred = true;
      return declaration.name;
    }
    this.#expanding.add(declaration);
    const shape = shapeOf();
    this.#expanding.delete(declaration);
    return shape;
  }
}
