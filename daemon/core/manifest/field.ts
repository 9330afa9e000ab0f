import type { Code } from '../../../protocol/codes';
import { didYouMean } from '../../../protocol/nearest';
import { adviceOnKey } from './key-advice';
import type { KeyPath } from './manifest';

/** Something wrong with a value. It names keys and no position, since finding positions costs a second parse. */
export interface Finding {
  /** Absent for a warning. */
  readonly code?: Code;
  readonly path: KeyPath;
  readonly blames: 'key' | 'value';
  readonly message: string;
  readonly hint: string;
}

export type Table = Readonly<Record<string, unknown>>;

/** A closed set of words, and what to say of a word outside it. */
export interface Vocabulary<Word extends string> {
  readonly noun: string;
  readonly code: Code;
  readonly words: readonly Word[];
}

/**
 * A value of a parsed document, present or not, that knows where it stands. Reading it as the wrong type reports a
 * finding and gives nothing, so a reader never has to stop at a fault.
 */
export class Field {
  constructor(
    readonly value: unknown,
    private readonly report: (finding: Finding) => void,
    readonly key: string | number = '',
    private readonly parent?: Field,
  ) {}

  get isPresent(): boolean {
    return this.value !== undefined;
  }

  get path(): KeyPath {
    return this.parent ? [...this.parent.path, this.key] : [];
  }

  get(key: string): Field {
    return new Field(valueIn(this.value, [key]), this.report, key, this);
  }

  /** Another value in the same place. */
  withValue(value: unknown): Field {
    return new Field(value, this.report, this.key, this.parent);
  }

  /** Checks that this is a table, and warns of any key but the known ones. */
  withKeys(known: readonly string[]): this {
    for (const [key, entry] of this.entries()) {
      if (known.includes(key)) continue;
      const hint = adviceOnKey(entry.path) ?? didYouMean(key, known, `the keys here are ${quotedList(known)}`);
      entry.warn(`unknown key \`${keyText(entry.path)}\` is ignored`, hint);
    }
    return this;
  }

  entries(): [key: string, field: Field][] {
    const { value } = this;
    if (!isTable(value)) return this.#expected('a table') ?? [];
    return Object.keys(value).map((key) => [key, new Field(value[key], this.report, key, this)]);
  }

  elements(): Field[] {
    if (!Array.isArray(this.value)) return this.#expected('an array', 'put it in square brackets') ?? [];
    return this.value.map((element, index) => new Field(element, this.report, index, this));
  }

  string(): string | undefined {
    return typeof this.value === 'string' ? this.value : this.#expected('a string', 'write text in double quotes');
  }

  boolean(): boolean | undefined {
    if (typeof this.value === 'boolean') return this.value;
    return this.#expected('`true` or `false`', 'write one of the two, without quotes');
  }

  integer(): number | undefined {
    return Number.isInteger(this.value) ? (this.value as number) : this.#expected('a whole number');
  }

  /** The elements that `read` accepts, or nothing where the array is absent. */
  list<Item>(read: (element: Field) => Item | undefined): Item[] | undefined {
    return this.isPresent ? this.elements().flatMap((element) => read(element) ?? []) : undefined;
  }

  strings(): string[] | undefined {
    return this.list((element) => element.string());
  }

  oneOf<Word extends string>(vocabulary: Vocabulary<Word>): Word | undefined {
    const text = this.string();
    return text === undefined ? undefined : this.#word(text, vocabulary, 'value');
  }

  keyAmong<Word extends string>(vocabulary: Vocabulary<Word>): Word | undefined {
    return this.#word(String(this.key), vocabulary, 'key');
  }

  /** Reports a missing key at its table. */
  required(example: string): this {
    if (!this.isPresent) {
      this.failKey('M057_MANIFEST_E002', `\`${keyText(this.path)}\` is missing`, `add \`${this.key} = ${example}\``);
    }
    return this;
  }

  fail(code: Code, message: string, hint: string): undefined {
    this.report({ code, path: this.path, blames: 'value', message, hint });
  }

  failKey(code: Code, message: string, hint: string): undefined {
    this.report({ code, path: this.path, blames: 'key', message, hint });
  }

  warn(message: string, hint: string): undefined {
    this.report({ path: this.path, blames: 'key', message, hint });
  }

  #word<Word extends string>(
    text: string,
    { noun, code, words }: Vocabulary<Word>,
    blames: Finding['blames'],
  ): Word | undefined {
    const word = words.find((known) => known === text);
    if (word === undefined) {
      const hint = didYouMean(text, words, `use one of ${quotedList(words)}`);
      this.report({ code, path: this.path, blames, message: `unknown ${noun} \`${text}\``, hint });
    }
    return word;
  }

  #expected(type: string, hint = `write it as ${type}`): undefined {
    if (!this.isPresent) return;
    const subject = this.parent ? `\`${keyText(this.path)}\`` : 'the value';
    this.fail('M057_MANIFEST_E013', `${subject} must be ${type}, not ${typeName(this.value)}`, hint);
  }
}

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function valueIn(document: unknown, path: KeyPath): unknown {
  let value = document;
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Table)[key];
  }
  return value;
}

/** A path as TOML spells it, such as `dependencies."@mochi/json".features[0]`. */
export function keyText(path: KeyPath): string {
  return path
    .map((key, index) => {
      if (typeof key === 'number') return `[${key}]`;
      return (index > 0 ? '.' : '') + (/^[\w-]+$/.test(key) ? key : JSON.stringify(key));
    })
    .join('');
}

export function quotedList(words: readonly string[]): string {
  return words.map((word) => `\`${word}\``).join(', ');
}

function typeName(value: unknown): string {
  if (value === null) return '`null`';
  if (Array.isArray(value)) return 'an array';
  if (value instanceof Date) return 'a date';
  if (typeof value === 'bigint') return 'a very large number';
  return typeof value === 'object' ? 'a table' : `a ${typeof value}`;
}
