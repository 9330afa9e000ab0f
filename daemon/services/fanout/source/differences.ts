import type { Warning } from '../../../../protocol/problem';
import { type Token, tokensOf } from '../../../core/linker/syntax/tokens';
import { placeOf, type SourceFile, type Span } from '../../../core/model/source-file';
import type { Library } from './library';

export type Language = 'typescript' | 'python';

interface Difference extends Pick<Warning, 'message' | 'hint'> {
  isAt(token: Token, before: Token | undefined, after: Token | undefined): boolean;
}

/** Types are not known here, so any operator may be one on integers unless a float stands beside it. */
function isOnIntegers(operators: readonly string[]): Difference['isAt'] {
  const isFloat = (token?: Token): boolean => token?.kind === 'number' && /^\d+[.eE]/.test(token.text);
  return ({ kind, text }, before, after) =>
    kind === 'symbol' && operators.includes(text) && !isFloat(before) && !isFloat(after);
}

const touchesFiles: Difference = {
  message: 'this finds its file from the folder that the program runs in, and no data file is in the artifact',
  hint: 'take the data as an argument',
  isAt: ({ kind, text }) => kind === 'keyword' && (text === 'load' || text === 'save'),
};

const differences: Readonly<Record<Language, readonly Difference[]>> = {
  python: [
    {
      message:
        '`/` and `%` on integers differ in Python: `-3 / 2` is -2 there and -1 in Mochi, and a field divides as a float',
      hint: 'divide only variables of the type `int` that are not negative, and test the built package',
      isAt: isOnIntegers(['/', '%']),
    },
    touchesFiles,
  ],
  typescript: [
    {
      message: 'an `int` is exact only up to 2^53 in JavaScript, while in Mochi it grows as needed',
      hint: 'use `bigint` for a value that can get larger',
      isAt: (token, before, after) =>
        isOnIntegers(['*'])(token, before, after) ||
        (token.kind === 'number' && !/^\d+[.eE]/.test(token.text) && !Number.isSafeInteger(Number(token.text))),
    },
    touchesFiles,
  ],
};

/** One for each way in which the lowered code may give other results, at its first place. The package's own come first. */
export function warningsFor(language: Language, { modules }: Library): Warning[] {
  const outlines = modules.toReversed().flatMap((module) => module.outlines);
  return differences[language].flatMap(({ message, hint, isAt }) => {
    const places = outlines.flatMap(({ file, tests }) => [...placesIn(file, tests, isAt)]);
    const [first] = places;
    if (!first) return [];
    const count = places.length > 1 ? ` (the first of ${places.length} places)` : '';
    return { message: `${language}: ${message}${count}`, hint, ...placeOf(first.file, first.span) };
  });
}

function* placesIn(
  file: SourceFile,
  tests: readonly Span[],
  isAt: Difference['isAt'],
): Generator<{ file: SourceFile; span: Span }> {
  const tokens = [...tokensOf(file.text)];
  for (const [index, token] of tokens.entries()) {
    if (!isAt(token, tokens[index - 1], tokens[index + 1])) continue;
    if (!tests.some(({ start, end }) => start <= token.start && token.start < end)) yield { file, span: token };
  }
}
