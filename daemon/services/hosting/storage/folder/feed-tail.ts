import { open } from 'node:fs/promises';
import type { PackageName } from '../../../../core/model/name';
import { fileProblem, isMissing } from '../../../../io/platform/file-errors';

const chunkBytes = 256 * 1024;
const namePattern = /"name"\s*:\s*"([@\w/-]+)"/;
const upkeepPattern = /"event"\s*:\s*"(un)?(yank|deprecate)"/;

/** Follows a folder's feed as it grows, reading each line once. A line that names no package is skipped. */
export class FeedTail {
  readonly #publishes = new Map<string, number>();
  #offset = 0;
  /** The bytes before the offset, which show whether the file has only grown. */
  #last = Buffer.alloc(0);

  constructor(private readonly path: string) {}

  publishesOf(name: PackageName): number {
    return this.#publishes.get(name) ?? 0;
  }

  /** The names in the lines that are new since the last call. Calls must not overlap. */
  async advance(): Promise<Set<string>> {
    const names = new Set<string>();
    const handle = await open(this.path).catch((error: unknown) => {
      if (!isMissing(error)) throw fileProblem(error, 'read', this.path);
    });
    const read = async (position: number, length: number): Promise<Buffer> => {
      const buffer = Buffer.allocUnsafe(length);
      return buffer.subarray(0, handle ? (await handle.read({ buffer, position })).bytesRead : 0);
    };
    try {
      if (!this.#last.equals(await read(this.#offset - this.#last.length, this.#last.length))) this.#rewind();
      const size = (await handle?.stat())?.size ?? 0;
      while (this.#offset < size) {
        const chunk = await read(this.#offset, Math.min(chunkBytes, size - this.#offset));
        const lines = chunk.subarray(0, chunk.lastIndexOf('\n') + 1);
        if (lines.length === 0) break;
        for (const line of lines.toString().split('\n')) this.#note(line, names);
        this.#offset += lines.length;
        this.#last = Buffer.from(lines.subarray(-256));
      }
      return names;
    } finally {
      await handle?.close();
    }
  }

  #note(line: string, names: Set<string>): void {
    const found = namePattern.exec(line)?.[1];
    if (found === undefined) return;
    // A slice of a string keeps all of it alive, so the one that stays as a key is copied.
    const name = this.#publishes.has(found) ? found : Buffer.from(found).toString();
    this.#publishes.set(name, (this.#publishes.get(name) ?? 0) + (upkeepPattern.test(line) ? 0 : 1));
    if (!names.has(name)) names.add(Buffer.from(name).toString());
  }

  #rewind(): void {
    this.#publishes.clear();
    this.#offset = 0;
    this.#last = Buffer.alloc(0);
  }
}
