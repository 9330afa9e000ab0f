// Which code can run, starting from a project's own. It errs only towards "can": to name a function is to call it,
// which covers every function value, and `.name` calls that method of every type that running code can get hold of.

import type { CallStep } from '../../../protocol/api/api';
import { type Reference, referencesOf } from '../linker/binding';
import type { Module } from '../linker/module';
import { packageLabel } from '../linker/sources';
import type { Declaration, VariableDeclaration } from '../linker/syntax/declarations';
import type { Outline } from '../linker/syntax/outline';
import { tokensOf } from '../linker/syntax/tokens';
import { getOrAdd } from '../model/collections';
import { placeOf, type Span } from '../model/source-file';

/** A function, a method, a type, or the code that runs when a module is imported. */
interface Node {
  readonly module: Module;
  /** These three are absent for top-level code. */
  readonly declaration?: Declaration;
  /** As an advisory names it. */
  readonly item?: string;
  readonly declared?: Site;
  readonly references: Reference[];
}

interface Site extends Span {
  readonly outline: Outline;
}

/** How a node was first reached. */
interface Edge {
  readonly from: Node;
  readonly site: Site;
}

export class CallGraph {
  /** The first code that runs and cannot be followed. */
  opaque?: { readonly reason: string; readonly path: readonly CallStep[] };
  readonly #nodes = new Map<Declaration | Module, Node>();
  readonly #byPackage = new Map<string, Map<string, Node[]>>();
  /** In order of distance, so that each path is a shortest one. */
  readonly #reached = new Map<Node, Edge | undefined>();
  readonly #memberUses = new Map<string, Edge>();
  /** The methods of types that are in use, until something names them. */
  readonly #waitingMethods = new Map<string, Node[]>();

  /** It starts from the top-level code, tests, exports and `main` of the modules that are the project's own. */
  constructor(modules: readonly Module[], isOwn: (module: Module) => boolean) {
    for (const module of modules) this.#addNodes(module);
    for (const module of modules.filter(isOwn)) {
      this.#reach(this.#nodes.get(module));
      for (const declaration of module.outlines.flatMap(({ declarations }) => declarations)) {
        if (!declaration.exported && declaration.name !== 'main') continue;
        const methods = declaration.kind === 'struct' ? declaration.methods : [];
        for (const each of [declaration, ...methods]) this.#reach(this.#nodes.get(each));
      }
    }
    for (const node of this.#reached.keys()) this.#follow(node);
  }

  /** Whether any module of the package is imported. */
  holds(packageId: string): boolean {
    return this.#byPackage.has(packageId);
  }

  declares(packageId: string, item: string): boolean {
    return this.#byPackage.get(packageId)?.has(item) ?? false;
  }

  /** From the project's own code to one of a package's functions. Nothing if none of them can run. */
  pathTo(packageId: string, items: readonly string[]): CallStep[] | undefined {
    const nodes = items.flatMap((item) => this.#byPackage.get(packageId)?.get(item) ?? []);
    const paths = nodes.flatMap((node) => (this.#reached.has(node) ? [this.#pathOf(node, node.declared)] : []));
    return paths.sort((a, b) => a.length - b.length)[0];
  }

  #addNodes(module: Module): void {
    const topLevel: Node = { module, references: [] };
    this.#nodes.set(module, topLevel);
    const byItem = getOrAdd(this.#byPackage, packageLabel(module.owner), () => new Map());
    for (const outline of module.outlines) {
      const add = (declaration: Declaration, item: string): void => {
        const declared = { outline, start: declaration.start, end: declaration.end };
        const node = getOrAdd(this.#nodes, declaration, () => ({
          module,
          declaration,
          item,
          declared,
          references: [],
        }));
        getOrAdd(byItem, item, () => []).push(node);
      };
      for (const declaration of outline.declarations) {
        add(declaration, declaration.name);
        if (declaration.kind !== 'struct') continue;
        for (const method of declaration.methods) add(method, `${declaration.name}.${method.name}`);
      }
    }
    for (const reference of referencesOf(module)) {
      const { within, method, outline, role } = reference;
      // A variable's value is computed at once, and so are the handlers of an agent set up.
      const runsAtOnce =
        within?.kind === 'variable'
          ? !holdsOnlyAFunction(outline, within)
          : within?.kind === 'struct' && !method && role !== 'type';
      const holder = within && !runsAtOnce ? this.#nodes.get(method ?? within) : undefined;
      (holder ?? topLevel).references.push(reference);
    }
  }

  #follow(from: Node): void {
    const { declaration } = from;
    if (!declaration) {
      for (const [source, imported] of from.module.imports) {
        const outline = from.module.outlines.find(({ imports }) => imports.includes(source));
        if (outline) this.#reach(this.#nodes.get(imported), { from, site: { outline, ...source.span } });
      }
    }
    for (const method of declaration?.kind === 'struct' ? declaration.methods : []) {
      const [node, use] = [this.#nodes.get(method), this.#memberUses.get(method.name)];
      if (use) this.#reach(node, use);
      else if (node) getOrAdd(this.#waitingMethods, method.name, () => []).push(node);
    }
    for (const site of from.references) {
      const { target, name } = site;
      if (target.kind === 'declaration') this.#reach(this.#nodes.get(target.declaration), { from, site });
      else if (target.kind === 'member' && !this.#memberUses.has(name)) {
        this.#memberUses.set(name, { from, site });
        for (const method of this.#waitingMethods.get(name) ?? []) this.#reach(method, { from, site });
      }
      const reason = this.opaque ? undefined : whyOpaque(site);
      if (reason) this.opaque = { reason, path: this.#pathOf(from, site) };
    }
  }

  #reach(node: Node | undefined, edge?: Edge): void {
    if (node && !this.#reached.has(node)) this.#reached.set(node, edge);
  }

  /** Each step has the place at which it leads on to the next. */
  #pathOf(last: Node, end: Site | undefined): CallStep[] {
    const steps: CallStep[] = [];
    for (let edge = end && { from: last, site: end }; edge; edge = this.#reached.get(edge.from)) {
      const { from, site } = edge;
      const { name = '', version } = from.module.owner;
      steps.push({
        package: name,
        version: version?.text,
        item: from.item,
        ...placeOf(site.outline.file, site).location,
      });
    }
    return steps.reverse();
  }
}

/** `let f = g` and `let f = fun...` run nothing until `f` is used. */
function holdsOnlyAFunction({ file }: Outline, { value }: VariableDeclaration): boolean {
  const text = value ? file.text.slice(value.start, value.end) : '';
  return /^[\w.]+$/.test(text) || (/^fun\b/.test(text) && (text.endsWith('}') || /^[^{]*=>/.test(text)));
}

function whyOpaque({ target, name, outline, start }: Reference): string | undefined {
  if (target.kind === 'builtin') return name === 'eval' ? '`eval` runs code that cannot be read' : undefined;
  if (target.kind === 'declaration') return undefined;
  if (target.kind === 'unresolved') return `\`${name}\` of \`${target.source.text}\` could not be read`;
  const externs = externsOf(outline);
  if (externs.some((extern) => extern.start === start)) return undefined;
  const receiver =
    target.kind === 'member' &&
    externs.length > 0 &&
    /(\w+)\s*\.\s*$/.exec(outline.file.text.slice(Math.max(0, start - 200), start))?.[1];
  const isForeign = target.kind === 'foreign' || externs.some(({ text }) => text === (receiver || name));
  return isForeign ? `\`${name}\` is code in another language` : undefined;
}

const externNames = new WeakMap<Outline, (Span & { readonly text: string })[]>();

/** The name in each `extern fun name`, `extern object name` and the like. */
function externsOf(outline: Outline): (Span & { readonly text: string })[] {
  return getOrAdd(externNames, outline, () =>
    outline.effects.flatMap(({ kind, end }) => {
      const [, name] = kind === 'extern' ? tokensOf(outline.file.text, end) : [];
      return name ?? [];
    }),
  );
}
