import { createHash } from 'node:crypto';
import { isAbsolute } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import type { PackageName } from '../../core/model/name';
import type { PackageIndex, PublishedRelease } from '../../core/model/release';
import { comparePreference, withoutBuild } from '../../core/model/version';
import { IndexLineParser, LineFault } from './line-reader';

export { formatIndexFile, type IndexLine, indexLineOf } from './index-line';

const maxIndexFileBytes = 64 << 20;

/** `source` is the file's absolute path or its URL, for errors. The order of the lines makes no difference. */
export function parseIndexFile(name: PackageName, bytes: Uint8Array, source: string): PackageIndex {
  checkIndexSize(bytes.length, source);
  const reader = new IndexLineParser();
  const seen = new Map<string, string>();
  const byPrecedence = new Map<string, PublishedRelease>();
  const text = new TextDecoder().decode(bytes);
  // Splitting would make an entry of every blank line, and a file may hold millions.
  for (const { 0: written, index } of text.matchAll(/\S[^\n]*/g)) {
    const line = written.trimEnd();
    try {
      const release = reader.read(line);
      if (!release) continue;
      const { version } = release;
      if ((seen.get(version.text) ?? line) !== line) throw new LineFault(`\`${version.text}\` is listed twice`);
      seen.set(version.text, line);
      const twin = byPrecedence.get(withoutBuild(version));
      if (!twin || winsOverDuplicate(version.text, twin.version.text)) byPrecedence.set(withoutBuild(version), release);
    } catch (error) {
      throw error instanceof LineFault ? badLine(name, source, lineNumberAt(text, index), line, error.message) : error;
    }
  }
  const releases = [...byPrecedence.values()].sort((a, b) => comparePreference(a.version, b.version));
  return { name, digest: digestOf(bytes), releases };
}

export function digestOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export function checkIndexSize(size: number, source: string): void {
  if (size <= maxIndexFileBytes) return;
  throw new ProblemError({
    code: 'M057_INDEX_E002',
    message: `\`${source}\` is larger than the limit of 64 MiB for an index file`,
    hint: 'tell whoever runs the registry',
  });
}

/** Of versions that differ only after `+`, the one without metadata wins, else the last in byte order. */
function winsOverDuplicate(version: string, twin: string): boolean {
  return twin.includes('+') && (!version.includes('+') || version > twin);
}

function lineNumberAt(text: string, offset: number): number {
  let line = 1;
  for (let position = 0; position < offset; position++) if (text[position] === '\n') line++;
  return line;
}

function badLine(name: PackageName, source: string, line: number, text: string, fault: string): ProblemError {
  const problem = {
    code: 'M057_INDEX_E002',
    message: `line ${line} of the index of \`${name}\` is malformed: ${fault}`,
    hint: 'fix the line, or tell whoever runs the registry',
  } as const;
  if (!isAbsolute(source)) return new ProblemError({ ...problem, message: `${problem.message}\nin \`${source}\`` });
  const shown = text.length > 120 ? `${text.slice(0, 117)}...` : text;
  const place = { location: { file: source, line, column: 1 }, excerpt: { text: shown, width: shown.length } };
  return new ProblemError({ ...problem, ...place });
}
