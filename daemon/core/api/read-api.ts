import type { Definition } from '../linker/binding';
import type { Module } from '../linker/module';
import { loadGraph } from '../linker/module-graph';
import type { SourcePackage, Sources } from '../linker/sources';
import { type Declared, docCommentOf, type FunctionDeclaration } from '../linker/syntax/declarations';
import type { Outline } from '../linker/syntax/outline';
import { importNameOf } from '../model/dependency';
import { type AbsolutePath, portableRelative } from '../model/path';
import type { Release } from '../model/release';
import { placeOf } from '../model/source-file';
import { caretClass } from '../model/version';
import { type Item, type PackageApi, type TypeId, withTypeIds } from './api';
import { publicModulesOf } from './public-modules';
import { ShapeWriter, type TypeNaming } from './shapes';
import { functionText, typeDeclarationText, typedNameText } from './signature-text';

/** `owner` must not lead to its dependencies' files, so that the result depends on the package's own bytes alone. */
export function readApi(
  sources: Sources,
  owner: SourcePackage,
  files: readonly AbsolutePath[],
  release: Release,
): PackageApi {
  const { modules, unread } = publicModulesOf(sources, owner, files);
  const graph = loadGraph(sources, [...modules.values()], () => false);
  const subpaths = new Map([...modules].flatMap(([subpath, { outlines }]) => outlines.map((it) => [it, subpath])));
  const reader = new ItemReader(owner, release, subpaths);
  const loaded = new Map(graph.modules.map((module) => [filesKey(module.outlines), module]));
  for (const { outlines } of modules.values()) {
    const module = loaded.get(filesKey(outlines));
    if (module) reader.addExports(module);
  }
  const { capabilities, optionalCapabilities, features, targets } = release;
  const dependencyClasses = new Map(
    release.dependencies.flatMap(({ name, kind, range }) =>
      kind === 'normal' && range.lower ? [[name, caretClass(range.lower.version)]] : [],
    ),
  );
  return { items: reader.finish(), unread, capabilities, optionalCapabilities, features, targets, dependencyClasses };
}

function filesKey(outlines: readonly Outline[]): string {
  return outlines
    .map(({ file }) => file.path)
    .sort()
    .join('\0');
}

type Facts = Pick<Item, 'id' | 'item' | 'kind' | 'signature' | 'shape' | 'parent' | 'parameters' | 'effects'>;

class ItemReader implements TypeNaming {
  readonly #items: Item[] = [];
  readonly #listedTypes = new Set<TypeId>();
  /** Every type that a shape has named. It grows while it is read. */
  readonly #reachedTypes = new Map<TypeId, Definition>();

  constructor(
    private readonly owner: SourcePackage,
    private readonly release: Release,
    private readonly subpaths: ReadonlyMap<Outline, string>,
  ) {}

  addExports(module: Module): void {
    for (const outline of module.outlines) {
      for (const declaration of outline.declarations) {
        if (declaration.exported) this.#add({ module, outline, declaration });
      }
    }
  }

  finish(): Item[] {
    for (const [id, type] of this.#reachedTypes) if (!this.#listedTypes.has(id)) this.#add(type);
    return this.#items;
  }

  idOf(type: Definition): TypeId {
    const id: TypeId = `«${encodeURI(this.#moduleOf(type.outline))}:${type.declaration.name}»`;
    if (!this.#reachedTypes.has(id)) this.#reachedTypes.set(id, type);
    return id;
  }

  packageOf(importName: string): string {
    return this.release.dependencies.find((dependency) => importNameOf(dependency) === importName)?.name ?? importName;
  }

  #add(definition: Definition): void {
    const { declaration, outline } = definition;
    const { name } = declaration;
    const list = (declared: Declared, describe: (shapes: ShapeWriter) => Facts): void =>
      this.#list(definition, declared, describe);
    const callable = (shapes: ShapeWriter, declared: FunctionDeclaration) => ({
      signature: functionText(declared),
      shape: shapes.signature(definition, declared.signature),
      parameters: declared.signature.parameters.map(typedNameText),
      effects: declared.signature.effects,
    });
    const value = { id: `${this.#moduleOf(outline)}:${name}`, item: name };

    if (declaration.kind === 'function') {
      list(declaration, (shapes) => ({ ...value, kind: 'function', ...callable(shapes, declaration) }));
    } else if (declaration.kind === 'variable') {
      list(declaration, (shapes) => {
        const shape = shapes.variable(definition, declaration);
        const inferred = declaration.type || shapes.isInferred ? '' : `: ${withoutModules(shape)}`;
        const signature = `${declaration.isMutable ? 'var' : 'let'} ${typedNameText(declaration)}${inferred}`;
        return { ...value, kind: declaration.isMutable ? 'variable' : 'constant', signature, shape };
      });
    } else if (declaration.kind !== 'variant') {
      const parent = this.idOf(definition);
      const member = (named: Declared) => ({ id: `${parent}.${named.name}`, item: `${name}.${named.name}`, parent });
      this.#listedTypes.add(parent);
      list(declaration, (shapes) => ({
        id: parent,
        item: name,
        kind: declaration.kind,
        signature: typeDeclarationText(declaration),
        shape: declaration.kind === 'alias' ? shapes.type(definition, declaration.type) : '',
      }));
      const { fields = [], methods = [] } = declaration.kind === 'struct' ? declaration : {};
      for (const field of fields) {
        const facts = { ...member(field), kind: 'field', signature: typedNameText(field) } as const;
        list(field, (shapes) => ({ ...facts, shape: shapes.type(definition, field.type) }));
      }
      for (const method of methods) {
        list(method, (shapes) => ({ ...member(method), kind: 'method', ...callable(shapes, method) }));
      }
      for (const variant of declaration.kind === 'union' ? declaration.variants : []) {
        const facts = { ...member(variant), item: variant.name, signature: typeDeclarationText(variant) };
        list(variant, (shapes) => ({
          ...facts,
          kind: 'variant',
          shape: shapes.variantFields(definition, variant.fields),
        }));
      }
    }
  }

  #list({ outline, declaration }: Definition, declared: Declared, describe: (shapes: ShapeWriter) => Facts): void {
    const shapes = new ShapeWriter(this);
    const { file } = outline;
    this.#items.push({
      ...describe(shapes),
      doc: docCommentOf(file, declared),
      module: this.#moduleOf(outline) || undefined,
      exported: declaration.exported && this.subpaths.has(outline),
      location: { ...placeOf(file, declared).location, file: portableRelative(this.owner.directory, file.path) },
      isInferred: shapes.isInferred,
      foreignTypes: shapes.foreignTypes,
    });
  }

  #moduleOf(outline: Outline): string {
    return this.subpaths.get(outline) ?? portableRelative(this.owner.directory, outline.file.path);
  }
}

function withoutModules(shape: string): string {
  return withTypeIds(shape, (id) => id.slice(id.lastIndexOf(':') + 1, -1));
}
