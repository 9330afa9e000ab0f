// This folder turns a package's Mochi source into a library of another language.

import { type Definition, typeDefinitionOf } from '../../../core/linker/binding';
import { type Linked, linkModules } from '../../../core/linker/link';
import type { Module } from '../../../core/linker/module';
import { namespaceOf } from '../../../core/linker/namespace';
import { Spellings } from '../../../core/linker/naming';
import type { Declaration, Signature, TypeNode } from '../../../core/linker/syntax/declarations';
import { at } from '../../../core/model/collections';

/** A package and all that it imports as one file, which is what a back end takes. */
export interface Library extends Linked {
  readonly modules: readonly Module[];
  /** What the entry module exports, then the types of other modules that those mention. */
  readonly exports: readonly Export[];
  /** Of any module, exported or not. */
  readonly variants: readonly { readonly spelling: string; readonly name: string; readonly hasFields: boolean }[];
}

export interface Export extends Definition {
  /** For the library's users. */
  readonly name: string;
  /** In the linked file. */
  readonly spelling: string;
}

export function libraryOf(modules: readonly Module[]): Library {
  // A back end swaps the body of a function with a name such as `ln` for its own idea of it.
  const linked = linkModules(modules, { isLowered: true, respellsFunctions: true });
  const spellings = new Spellings(modules, [], true);
  const root = at(modules, -1);
  const exports = new Map<Declaration, Export>();
  const names = new Set<string>();
  const add = (definition: Definition): void => {
    const { module, declaration } = definition;
    if (exports.has(declaration)) return;
    const spelling = spellings.of(module, declaration.name);
    const name = names.has(declaration.name) ? spelling : declaration.name;
    names.add(name);
    exports.set(declaration, { ...definition, name, spelling });
  };
  for (const entry of namespaceOf(root).exports.values()) add({ module: root, ...entry });
  for (const each of exports.values()) for (const type of typesMentionedBy(each)) add(type);

  const variants = modules.flatMap((module) =>
    [...namespaceOf(module).types.values()].flatMap(({ declaration: { name }, declaration }) =>
      declaration.kind === 'variant'
        ? { name, spelling: spellings.of(module, name), hasFields: declaration.fields.length > 0 }
        : [],
    ),
  );
  return { ...linked, modules, exports: [...exports.values()], variants };
}

function typesMentionedBy({ module, outline, declaration }: Definition): Definition[] {
  if (declaration.kind === 'union') return declaration.variants.map((each) => ({ module, outline, declaration: each }));
  const definitionsIn = (type: TypeNode): Definition[] => {
    const own = type.kind === 'named' ? typeDefinitionOf(module, outline, type) : undefined;
    return [...(own ? [own] : []), ...partsOf(type).flatMap(definitionsIn)];
  };
  return typesIn(declaration).flatMap(definitionsIn);
}

function typesIn(declaration: Exclude<Declaration, { kind: 'union' }>): TypeNode[] {
  const ofSignature = ({ parameters, returnType }: Signature): TypeNode[] =>
    [...parameters.map(({ type }) => type), returnType].filter((type) => type !== undefined);
  switch (declaration.kind) {
    case 'function':
      return ofSignature(declaration.signature);
    case 'variable':
    case 'alias':
      return declaration.type ? [declaration.type] : [];
    case 'variant':
      return declaration.fields.map(({ type }) => type);
    case 'struct':
      return [
        ...declaration.fields.map(({ type }) => type),
        ...declaration.methods.flatMap(({ signature }) => ofSignature(signature)),
      ];
  }
}

function partsOf(type: TypeNode): readonly TypeNode[] {
  switch (type.kind) {
    case 'named':
      return type.arguments;
    case 'function':
      return type.returnType ? [...type.parameters, type.returnType] : type.parameters;
    case 'record':
      return type.fields.map((field) => field.type);
    case 'optional':
      return [type.type];
  }
}
