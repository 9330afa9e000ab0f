import { TomlError } from 'smol-toml';
import type { Place } from '../../../protocol/problem';
import { findLongTomlKey, maxNesting, nestsDeeperThan } from './nesting';
import { parseToml } from './parse-toml';
import { placeOf, type SourceFile } from './source-file';
import { commonTypos, typoAt } from './toml-typos';

/** Neither `reason` nor `hint` quotes the file. */
export type TomlRefusal = (reason: string, place: Required<Place>, hint?: string) => Error;

const tooDeep = `values are nested deeper than the limit of ${maxNesting} levels`;

/** For the files that are read whole or not at all, unlike a manifest. */
export function parseStrictToml(file: SourceFile, refusal: TomlRefusal): Record<string, unknown> {
  const placeAt = (start: number): Required<Place> => placeOf(file, { start, end: start + 1 });
  const longKeyStart = findLongTomlKey(file.text);
  if (longKeyStart !== undefined) throw refusal(tooDeep, placeAt(longKeyStart));
  try {
    const document = parseToml(file.text);
    if (nestsDeeperThan(document, maxNesting)) throw refusal(tooDeep, placeAt(0));
    return document;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const lines = file.text.split('\n', error.line);
    const line = lines.pop() ?? '';
    const place = placeAt(lines.reduce((offset, { length }) => offset + length + 1, error.column - 1));
    const reason = /: (.*)/.exec(error.message)?.[1] ?? '';
    const slip = typoAt(line, error.column - 1, commonTypos);
    throw refusal(reason.includes('nested') ? tooDeep : (slip?.message ?? reason), place, slip?.hint);
  }
}
