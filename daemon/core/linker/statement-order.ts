// The files of a module share their names, but the compiler knows a variable or a type's fields only from its
// declaration on. So the module's statements are put in an order that works.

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
 * Files follow each other, and each file's code runs in the order it was written in. A statement comes after the
 * variables that it needs, also through functions, and a function waits until those that it mentions are declared.
 */
export function piecesOf(module: Module): Piece[] {
  const whole = module.outlines.map((outline) => ({ outline, start: 0, end: outline.file.text.length }));
  return whole.length === 1 ? whole : new StatementOrder(module).pieces();
}

interface Statement extends Piece {
  readonly kind: 'type' | 'function' | 'code';
  state: 'new' | 'open' | 'placed';
}

interface File {
  readonly statements: readonly Statement[];
  /** How many have had their turn. */
  done: number;
}

class StatementOrder {
  readonly #files: ReadonlyMap<Outline, File>;
  readonly #pieces: Piece[] = [];
  readonly #waiting: Statement[] = [];
  /** Functions and types whose variables are all declared by now, with those of all that they call. */
  readonly #callable = new Set<Statement>();

  constructor(private readonly module: Module) {
    this.#files = new Map(
      module.outlines.map((outline) => [outline, { statements: classifiedStatementsOf(outline), done: 0 }]),
    );
  }

  pieces(): Piece[] {
    for (const file of this.#files.values()) this.#placeUpTo(file, at(file.statements, -1));
    for (const statement of this.#waiting) this.#place(statement);
    return this.#pieces;
  }

  #placeUpTo(file: File, last: Statement): void {
    for (let next = file.statements[file.done]; next && next.start <= last.start; next = file.statements[file.done]) {
      if (next.kind === 'type') this.#placeType(next);
      else if (next.kind === 'code') this.#placeCode(next);
      else if (
        this.#mentionedBy(next).some((it) => it.kind === 'code' && it.outline !== next.outline && it.state !== 'placed')
      ) {
        this.#waiting.push(next);
      } else this.#place(next);
      file.done++;
    }
  }

  #placeType(statement: Statement): void {
    if (statement.state !== 'new') return;
    statement.state = 'open';
    for (const other of this.#mentionedBy(statement)) {
      if (other.kind === 'type' && other.outline !== statement.outline) this.#placeType(other);
    }
    this.#place(statement);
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
    for (const user of reached) this.#callable.add(user);
    this.#place(statement);
  }

  #require(variable: Statement, user: Statement): void {
    const file = this.#files.get(variable.outline);
    if (!file || variable.state === 'placed') return;
    const current = file.statements[file.done];
    if (current?.state !== 'open') this.#placeUpTo(file, variable);
    else {
      throw new ProblemError({
        code: 'M057_LINK_E003',
        message: 'the top-level code of two files needs the variables of each other first',
        hint: 'move these variables into one file, in the order that they should be set',
        ...placeOf(user.outline.file, user),
        related: [{ message: 'it needs this, which comes later', ...placeOf(variable.outline.file, variable) }],
      });
    }
  }

  #place(statement: Statement): void {
    const { outline, start, end } = statement;
    const last = this.#pieces.at(-1);
    statement.state = 'placed';
    if (last?.outline === outline && last.end === start) this.#pieces[this.#pieces.length - 1] = { ...last, end };
    else this.#pieces.push({ outline, start, end });
  }

  #mentionedBy(statement: Statement): Statement[] {
    const { outline } = statement;
    const namespace = namespaceOf(this.module);
    const keepsTests = this.module.tested.has(outline);
    const entries = new Set<Entry>();
    for (const mention of outline.mentions.within(statement)) {
      const entry = keepsTests || !mention.inTest ? namespace.entryFor(outline, mention) : undefined;
      if (entry) entries.add(entry);
    }
    return Array.from(entries, ({ outline, declaration }) => {
      const statements = this.#files.get(outline)?.statements ?? [];
      return at(
        statements,
        firstIndexWhere(statements.length, (index) => at(statements, index).end > declaration.start),
      );
    });
  }
}

/** They cover the text: the first has the head of the file. */
function classifiedStatementsOf(outline: Outline): Statement[] {
  const declaredAt = new Map(outline.declarations.map((declaration) => [declaration.extent.start, declaration]));
  const spans =
    outline.statementStarts.length > 0 ? statementsOf(outline) : [{ start: 0, end: outline.file.text.length }];
  return Array.from(spans, ({ start, end }, index) => {
    const declaration = declaredAt.get(start);
    const kind = declaration && isType(declaration) ? 'type' : declaration?.kind === 'function' ? 'function' : 'code';
    return { outline, start: index === 0 ? 0 : start, end, kind, state: 'new' };
  });
}
