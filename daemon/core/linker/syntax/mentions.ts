import { at, firstIndexWhere, getOrAdd } from '../../model/collections';
import type { Span } from '../../model/source-file';
import type { ImportSite } from '../imports';
import type { Named } from './declarations';

/** A name in a file's code. Only the names of fields and methods where they are declared or given a value are none. */
export interface Mention extends Named {
  readonly role: Role;
  readonly meaning: Meaning;
  /** The name after the dot in `name.member`. The role is then that of the two together. */
  readonly member?: Named;
  /** Of a call. */
  readonly argumentCount: number;
  /** Whether it is all of a call's argument. */
  readonly isArgument: boolean;
  readonly inFunction: boolean;
  readonly inTest: boolean;
}

/**
 * An `assignment` is of the variable or of a part of it. A `constant` is the name in a `let`, and a `binding` that in
 * any other declaration of a value. A `subpattern` stands inside a pattern's parentheses. A `key` is a map's bare key.
 * A `member` follows a dot that follows anything but a lone name.
 */
export type Role = (typeof roles)[number];

/**
 * `module`: nothing nearer than the top level binds it. `local`: a parameter or a block's variable. `fixed`: its
 * spelling shows at run time, as with a field inside a method or the variable of a query. Else the import it names.
 */
export type Meaning = 'module' | 'local' | 'fixed' | ImportSite;

/** The name with the import's before it, if it has one. */
export function spanOf({ start, end, meaning, member }: Mention): Span {
  return { start, end: typeof meaning === 'string' ? end : (member?.end ?? end) };
}

const roles = [
  'value',
  'call',
  'assignment',
  'type',
  'pattern',
  'subpattern',
  'constant',
  'binding',
  'key',
  'member',
] as const;

const column = { start: 0, name: 1, meaning: 2, memberStart: 3, member: 4, facts: 5 };
const rowLength = 6;
const fact = { role: 0xf, isArgument: 0x10, inFunction: 0x20, inTest: 0x40 };
const argumentCountShift = 8;

/** A file's mentions in order, as rows of numbers: a large file has millions, and objects would take five times more. */
export class Mentions implements Iterable<Mention> {
  length = 0;
  #rows = new Int32Array(16 * rowLength);
  readonly #names = new Numbering<string>();
  readonly #meanings = new Numbering<Meaning>();

  [Symbol.iterator](): Iterator<Mention> {
    return this.within({ start: 0, end: Number.POSITIVE_INFINITY });
  }

  *within({ start, end }: Span): Generator<Mention> {
    const first = firstIndexWhere(this.length, (index) => this.#cell(index, column.start) >= start);
    for (let index = first; index < this.length && this.#cell(index, column.start) < end; index++) yield this.at(index);
  }

  at(index: number): Mention {
    const start = this.#cell(index, column.start);
    const name = this.#names.at(this.#cell(index, column.name));
    const memberStart = this.#cell(index, column.memberStart);
    const member = memberStart > 0 ? this.#names.at(this.#cell(index, column.member)) : undefined;
    const facts = this.#cell(index, column.facts);
    return {
      name,
      start,
      end: start + name.length,
      role: at(roles, facts & fact.role),
      meaning: this.#meanings.at(this.#cell(index, column.meaning)),
      member: member === undefined ? undefined : { name: member, start: memberStart, end: memberStart + member.length },
      argumentCount: facts >>> argumentCountShift,
      isArgument: (facts & fact.isArgument) !== 0,
      inFunction: (facts & fact.inFunction) !== 0,
      inTest: (facts & fact.inTest) !== 0,
    };
  }

  /** For the parser: at `length` it adds a row, and before that it corrects one. */
  set(index: number, mention: Mention): void {
    if (index === this.length && ++this.length * rowLength > this.#rows.length) this.#resize(this.length * 2);
    const { member } = mention;
    const row = index * rowLength;
    this.#rows[row + column.start] = mention.start;
    this.#rows[row + column.name] = this.#names.numberOf(mention.name);
    this.#rows[row + column.meaning] = this.#meanings.numberOf(mention.meaning);
    this.#rows[row + column.memberStart] = member?.start ?? 0;
    this.#rows[row + column.member] = member ? this.#names.numberOf(member.name) : 0;
    this.#rows[row + column.facts] =
      roles.indexOf(mention.role) |
      (mention.isArgument ? fact.isArgument : 0) |
      (mention.inFunction ? fact.inFunction : 0) |
      (mention.inTest ? fact.inTest : 0) |
      (mention.argumentCount << argumentCountShift);
  }

  /** Whether any mention or member is spelled so. */
  hasName(name: string): boolean {
    return this.#names.has(name);
  }

  #cell(index: number, offset: number): number {
    return this.#rows[index * rowLength + offset] ?? 0;
  }

  #resize(rowCount: number): void {
    const rows = new Int32Array(rowCount * rowLength);
    rows.set(this.#rows);
    this.#rows = rows;
  }
}

class Numbering<Value> {
  readonly #values: Value[] = [];
  readonly #numbers = new Map<Value, number>();

  numberOf(value: Value): number {
    return getOrAdd(this.#numbers, value, () => this.#values.push(value) - 1);
  }

  at(number: number): Value {
    return at(this.#values, number);
  }

  has(value: Value): boolean {
    return this.#numbers.has(value);
  }
}
