import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanImports } from '../../../daemon/core/linker/imports';
import { parseSpecifier } from '../../../daemon/core/linker/specifier';
import { stringLiteral, stringValue, tokensOf } from '../../../daemon/core/linker/syntax/tokens';

const seeded = { seed: 57, numRuns: 300 };

test('imports are found at any depth and across lines, but not in strings or comments', () => {
  const text = `import "@mochi/strings@^0.4" as s
    // import "line"
    # import "hash"
    /* import "block" */
    let note = "import \\"quoted\\"
      import "
    fun f() { import /* why not */
      "./lib/util.mochi"; import "left-pad" }
    import go "mod@v1.2.3" as m auto`;
  const found = scanImports(text).map(({ specifier, alias, span }) => [
    specifier.kind,
    alias,
    text.slice(span.start, span.end),
  ]);
  expect(found).toEqual([
    ['package', 's', 'import "@mochi/strings@^0.4" as s'],
    ['path', 'util', 'import /* why not */\n      "./lib/util.mochi"'],
    ['package', 'left_pad', 'import "left-pad"'],
    ['foreign', 'm', 'import go "mod@v1.2.3" as m auto'],
  ]);
});

test('imports are found in a file that does not parse', () => {
  expect(scanImports('fun (( @ import "a" as\nimport "b" as b "open').map(({ text }) => text)).toEqual(['a', 'b']);
});

test.each([
  ['json', 'package'],
  ['json@1.2', 'package'],
  ['@mochi/json@>=1, <3', 'package'],
  ['../up', 'path'],
  ['/abs/file.mochi', 'path'],
  ['./vendor/@mochi/json', 'path'],
  ['github.com/foo/bar', 'legacy'],
  ['', 'invalid'],
  ['./u@^1', 'invalid'],
  ['json@', 'invalid'],
  ['json@1 || 2', 'invalid'],
  ['@mochi/json/src/x', 'package'],
  ['json/pointer@^1', 'package'],
  ['@mochi/json/../x', 'invalid'],
  ['@Mochi/json', 'invalid'],
  ['./a\0b', 'invalid'],
])('the specifier %j is of kind %s', (text, kind) => {
  expect(parseSpecifier(text).kind).toBe(kind);
});

test('escapes in an import are decoded', () => {
  expect(scanImports(String.raw`import "./\x63af\xc3\xa9\u002f\U0001F361"`)[0].text).toBe('./café/🍡');
});

test('any string survives being written as a literal', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (value) => {
      expect([...tokensOf(stringLiteral(value))].map(stringValue)).toEqual([value]);
    }),
    seeded,
  );
});

test('the tokens of any text are in order and spell what they span', () => {
  const piece = fc.constantFrom('"', '\\', '/*', '*/', '//', '\n', ' ', 'import', '1.', '.', 'é', '🍡', '@', '\ud800');
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 30 }), (text) => {
      let previousEnd = 0;
      for (const token of tokensOf(text)) {
        expect(token.start).toBeGreaterThanOrEqual(previousEnd);
        expect(token.end).toBeGreaterThan(token.start);
        expect(text.slice(token.start, token.end)).toBe(token.text);
        previousEnd = token.end;
      }
    }),
    seeded,
  );
});
