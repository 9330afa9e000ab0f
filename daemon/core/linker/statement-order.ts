// The files of a module share their names, but the compiler knows a variable, a type's fields and the structs in a
// function's signature only from the declaration on. So the module's statements are put in an order that works.

import { ProblemError } from '../../../protocol/problem';
import { at, firstIndexWhere } from '../model/collections';
import { placeOf, type Span } from '../model/source-file';
import type { Module } from './module';
import { type Entry, namespaceOf } from './namespace';
import { isType } from './syntax/declarations';
import { type Outline, statementsOf } from './syntax/outline';

/** Whole top-level statements of one file. */
export interface Piece extends Span {
  readonly outline: Outline;
}

/**
 * Files follow each other, and each file's code runs in the order it was written in. Code comes after the variables
 * that it needs, also through functions, and a declaration after what it mentions of other files.
 */
export function piecesOf(module: Module): Piece[] {
  const whole = module.outlines.map((outline) => ({ outline, start: 0, end: outline.file.text.length }));
  return whole.length === 1 ? whole : new StatementOrder(module).pieces();
}

interface Statement extends Piece {
  readonly kind: 'type' | 'function' | 'code';
  /** A function is stuck if code needs it above a variable that it mentions. */
  state: 'new' | 'open' | 'stuck' | 'placed';
  mentioned?: readonly Statement[];
}

interface File {
  readonly statements: readonly Statement[];
  /** How many have had their turn. */
  done: number;
}

class StatementOrder {
  readonly #files: ReadonlyMap<Outline, File>;
  readonly #pieces: Piece[] = [];
  /** Functions and types whose variables are all declared by now, with those of all that they call. */
  readonly #callable = new Set<Statement>();

  constructor(private readonly module: Module) {
    this.#files = new Map(module.outlines.map((outline) => [outline, { statements: classified(outline), done: 0 }]));
  }

  pieces(): Piece[] {
    const files = [...this.#files.values()];
    for (const file of files) this.#placeUpTo(file, at(file.statements, -1));
    const waiting = files.flatMap(({ statements }) => statements.filter((statement) => !isPlaced(statement)));
    for (const statement of waiting) statement.state = 'new';
    for (const statement of waiting) this.#placeDeclaration(statement);
    return this.#pieces;
  }

  /** A function whose turn comes too early waits for the first code that needs it, or else for the end. */
  #placeUpTo(file: File, last: Statement): void {
    for (let next = file.statements[file.done]; next && next.start <= last.start; next = file.statements[file.done]) {
      if (next.kind === 'code') this.#placeCode(next);
      else if (next.kind === 'type' || this.#needsOf(next).every(isPlaced)) this.#placeDeclaration(next);
      file.done++;
    }
  }

  /** After those of its own kind that it needs. The walk keeps its own stack, as such a chain may be long. */
  #placeDeclaration(first: Statement): void {
    if (first.state !== 'new') return;
    const open = (statement: Statement): { statement: Statement; pending: Iterator<Statement, undefined> } => {
      statement.state = 'open';
      return { statement, pending: this.#needsOf(statement).values() };
    };
    for (const stack = [open(first)]; stack.length > 0; ) {
      const { statement, pending } = at(stack, -1);
      const { value: needed } = pending.next();
      if (needed?.kind === first.kind && needed.state === 'new') stack.push(open(needed));
      if (needed) continue;
      stack.pop();
      if (this.#needsOf(statement).every((it) => it.kind !== 'code' || isPlaced(it))) this.#place(statement);
      else statement.state = 'stuck';
    }
  }

  #placeCode(statement: Statement): void {
    statement.state = 'open';
    const reached = new Set([statement]);
    for (const user of reached) {
      for (const needed of this.#mentionedBy(user)) {
        if (needed.kind !== 'code' && !this.#callable.has(needed)) reached.add(needed);
        if (needed.kind === 'code' && needed.outline !== statement.outline) this.#require(needed, statement);
      }
    }
    for (const user of reached) {
      if (user === statement) continue;
      this.#callable.add(user);
      if (user.outline !== statement.outline || user.start < statement.start) this.#placeDeclaration(user);
    }
    this.#place(statement);
  }

  #require(variable: Statement, user: Statement): void {
    const file = this.#files.get(variable.outline);
    if (!file || isPlaced(variable)) return;
    if (file.statements[file.done]?.state === 'open') {
      throw new ProblemError({
        code: 'M057_LINK_E003',
        message: "the top-level code of two files needs each other's variables first",
        hint: 'move these variables into one file, in the order that they should be set',
        ...placeOf(user.outline.file, user),
        related: [{ message: 'it needs this, which comes later', ...placeOf(variable.outline.file, variable) }],
      });
    }
    this.#placeUpTo(file, variable);
  }

  #place(statement: Statement): void {
    const { outline, start, end } = statement;
    const last = this.#pieces.at(-1);
    statement.state = 'placed';
    if (last?.outline === outline && last.end === start) this.#pieces[this.#pieces.length - 1] = { ...last, end };
    else this.#pieces.push({ outline, start, end });
  }

  /** What should stand above it. Types are checked before all else, wherever they stand. */
  #needsOf(user: Statement): Statement[] {
    return this.#mentionedBy(user).filter(
      ({ kind, outline, start }) =>
        (kind === 'type') === (user.kind === 'type') && (outline !== user.outline || start < user.start),
    );
  }

  #mentionedBy(statement: Statement): readonly Statement[] {
    if (statement.mentioned) return statement.mentioned;
    const { outline } = statement;
    const namespace = namespaceOf(this.module);
    const keepsTests = this.module.tested.has(outline);
    const entries = new Set<Entry>();
    for (const mention of outline.mentions.within(statement)) {
      const entry = keepsTests || !mention.inTest ? namespace.entryFor(outline, mention) : undefined;
      if (entry) entries.add(entry);
    }
    statement.mentioned = Array.from(entries, ({ outline, declaration: { start } }) => {
      const statements = this.#files.get(outline)?.statements ?? [];
      const index = firstIndexWhere(statements.length, (index) => at(statements, index).end > start);
      return at(statements, index);
    });
    return statement.mentioned;
  }
}

function isPlaced({ state }: Statement): boolean {
  return state === 'placed';
}

/** They cover the text: the first has the head of the file. */
function classified(outline: Outline): Statement[] {
  const declaredAt = new Map(outline.declarations.map((declaration) => [declaration.extent.start, declaration]));
  const isEmpty = outline.statementStarts.length === 0;
  const spans = isEmpty ? [{ start: 0, end: outline.file.text.length }] : statementsOf(outline);
  return Array.from(spans, ({ start, end }, index) => {
    const declaration = declaredAt.get(start);
    const kind = declaration && isType(declaration) ? 'type' : declaration?.kind === 'function' ? 'function' : 'code';
    return { outline, start: index === 0 ? 0 : start, end, kind, state: 'new' };
  });
}
