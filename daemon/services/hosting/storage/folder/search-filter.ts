import type { PackageName } from '../../../../core/model/name';
import { mayMisspell, shapeOf } from '../search-ranking';

/** A row is the length and the letters of a name, then a bit for each hash of three letters in a row of its text. */
const rowSize = 16;
const [lengthAt, lettersAt, bitsAt] = [0, 1, 2];

/**
 * Tells which rows cannot match a search. It is one flat array with a cache line for each, since going through
 * 100,000 strings would hold up a server for tens of milliseconds.
 */
export class SearchFilter {
  #cells = new Int32Array(64 * rowSize);
  #rows = 0;

  set(row: number, name: PackageName, text: string): void {
    const start = row * rowSize;
    if (start >= this.#cells.length) {
      const larger = new Int32Array(2 * start);
      larger.set(this.#cells);
      this.#cells = larger;
    }
    const { length, letters } = shapeOf(name);
    this.#cells.fill(0, start, start + rowSize).set([length, letters], start);
    for (const bit of bitsOf(text)) this.#cells[start + (bit >> 5)] = this.#cell(start + (bit >> 5)) | (1 << bit);
    this.#rows = Math.max(this.#rows, row + 1);
  }

  /** At least the rows in which every word stands in the text, or may be a misspelling of the name. */
  rowsFor(words: readonly string[]): number[] {
    let rows: number[] | undefined;
    for (const word of words) {
      const [shape, bits, passed] = [shapeOf(word), bitsOf(word), [] as number[]];
      for (let position = 0, count = rows?.length ?? this.#rows; position < count; position++) {
        const row = rows?.[position] ?? position;
        const start = row * rowSize;
        const isAlike = mayMisspell(shape, this.#cell(start + lengthAt), this.#cell(start + lettersAt));
        if (isAlike || this.#hasAll(start, bits)) passed.push(row);
      }
      rows = passed;
    }
    return rows ?? [];
  }

  #hasAll(start: number, bits: readonly number[]): boolean {
    for (const bit of bits) if ((this.#cell(start + (bit >> 5)) & (1 << bit)) === 0) return false;
    return true;
  }

  #cell(position: number): number {
    return this.#cells[position] ?? 0;
  }
}

/** Counted from the start of a row. */
function bitsOf(text: string): number[] {
  const bits: number[] = [];
  for (let at = 2; at < text.length; at++) {
    const three = (text.charCodeAt(at - 2) << 16) ^ (text.charCodeAt(at - 1) << 8) ^ text.charCodeAt(at);
    bits.push(32 * bitsAt + ((Math.imul(three, 0x9e3779b1) >>> 8) % (32 * (rowSize - bitsAt))));
  }
  return bits;
}
