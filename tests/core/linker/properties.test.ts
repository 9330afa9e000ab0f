import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tokensOf } from '../../../daemon/core/linker/syntax/tokens';
import { originalPosition } from '../../../protocol/programs/link-map';
import { link, outline } from './in-memory';

const seeded = { seed: 57, numRuns: 200 };

const name = fc.constantFrom('a', 'b', 'é', '🍡', 'lib__a', 'keys');
const gap = fc.constantFrom(' ', '\n', '\r\n', '\t', ' /* 🍡\n */ ', ' // a\n');
const statement = fc
  .tuple(name, name, name)
  .chain(([x, y, z]) =>
    fc.constantFrom(
      `let ${x} = ${y} + p . ${z}`,
      `fun ${x} ( ${y} ) { ${z} ( "🍡" ) }`,
      `type ${x} { ${y} : ${x} }`,
      `print ( { ${x} : ${y} } )`,
      `test "t" { ${x} = ${y} }`,
    ),
  );
const program = (...fixed) =>
  fc
    .tuple(fc.array(statement, { maxLength: 6 }), fc.array(gap, { minLength: 1 }))
    .map(([statements, gaps]) =>
      [...fixed, ...statements]
        .flatMap((text) => text.split(' '))
        .reduce((text, token, index) => text + gaps[index % gaps.length] + token),
    );
const project = fc.record({
  'main.mochi': program('import "./lib" as l', 'l . f ( )'),
  'lib.mochi': program('package lib', 'export fun f ( ) { }'),
});

function positionOf(text, offset) {
  const lines = text.slice(0, offset).split('\n');
  return [lines.length, [...lines.at(-1)].length + 1];
}

test('a linked program parses, and no two modules declare one name in it', () => {
  fc.assert(
    fc.property(project, (files) => {
      const { text, map } = link(files);
      const namesByModule = [new Set(), new Set()];
      for (const { name, start } of outline(text).declarations) {
        namesByModule[Number(positionOf(text, start)[0] >= map.files[1].firstLine)].add(name);
      }
      expect(namesByModule[0]).toContain('f');
      expect([...namesByModule[0]].filter((name) => namesByModule[1].has(name))).toEqual([]);
    }),
    seeded,
  );
});

test('every token of a linked program maps back to where it was written', () => {
  fc.assert(
    fc.property(project, (files) => {
      const { text, map } = link(files);
      for (const token of tokensOf(text)) {
        const { path, line, column } = originalPosition(map, ...positionOf(text, token.start));
        const isMain = path.endsWith('main.mochi');
        const source = files[isMain ? 'main.mochi' : 'lib.mochi'].split('\n')[line - 1];
        const [written] = tokensOf([...source].slice(column - 1).join(''));
        expect(written.text).toBe(isMain && token.text === 'f' ? 'l' : (map.names[token.text] ?? token.text));
      }
    }),
    seeded,
  );
});
