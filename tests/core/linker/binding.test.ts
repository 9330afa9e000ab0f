import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { referencesOf, typeDefinitionOf } from '../../../daemon/core/linker/binding';
import { docCommentOf } from '../../../daemon/core/linker/syntax/declarations';
import { graphOf, linkedParts, outline, summary } from './in-memory';

const geo = `export type Shape = Circle(r: int) | Dot
export type Point { x: int }
type Secret = Hidden | Shown
export let origin = 0
export var moves = 0
export fun area(s: Shape): int { return 0 }`;

test('declarations come with their signatures, members and doc comments', () => {
  const { file, declarations } = outline(`/// Not this one.

/// Picks one.
///   Indented.
export fun pick<T>(from: list<T>, by: fun(T): g.Rank?): T ! io { let inner = 1 }
type Box {
  /// In metres.
  width: float
  fun half(): float { return width / 2 }
}
export type Tree =
  /// The end.
  Leaf
  /// A fork.
  | Node(left: Tree)
export var count: { n: int } = start()`);
  const [pick, box, tree, leaf, node, count] = declarations;
  const textOf = ({ start, end }) => file.text.slice(start, end);
  expect(pick).toMatchObject({
    kind: 'function',
    exported: true,
    signature: { typeParameters: ['T'], effects: ['io'] },
  });
  expect(pick.signature.parameters.map(({ type }) => type)).toMatchObject([
    { kind: 'named', name: 'list', arguments: [{ name: 'T' }] },
    { kind: 'function', returnType: { kind: 'optional', type: { qualifier: 'g', name: 'Rank' } } },
  ]);
  expect(box).toMatchObject({
    kind: 'struct',
    exported: false,
    fields: [{ name: 'width' }],
    methods: [{ name: 'half' }],
  });
  expect(tree.variants).toEqual([leaf, node]);
  expect(node).toMatchObject({ exported: true, union: 'Tree', fields: [{ name: 'left' }] });
  expect([count, count.type, count.value, node.extent].map(textOf)).toEqual([
    'count',
    '{ n: int }',
    'start()',
    'Node(left: Tree)',
  ]);
  expect([pick, box, box.fields[0], leaf, node].map((it) => docCommentOf(file, it))).toEqual([
    'Picks one.\n  Indented.',
    undefined,
    'In metres.',
    'The end.',
    'A fork.',
  ]);
});

test('each reference says where it stands and what it leads to', () => {
  const { modules, problems } = graphOf({
    'main.mochi': `import "./geo" as g import go "os" as os
      type Pin { at: Point  fun size(): int { return g.area(at.shape) } }
      fun apply(f: fun(): int, unused: int): int { return f() + len(unused) }
      let pin = make(apply)
      pin.size() g.moves = os.Getpid()`,
    'geo.mochi': geo,
  });
  const main = modules.at(-1);
  const described = Array.from(referencesOf(main), ({ within, method, name, role, target }) => {
    const where = [within?.name ?? 'top', method?.name].filter(Boolean).join('.');
    return `${where}: ${role} ${name} -> ${target.module ? basename(target.module.path) : target.kind}`;
  });
  expect(problems).toEqual([]);
  expect(described).toEqual([
    'Pin: type Point -> geo.mochi',
    'Pin.size: call area -> geo.mochi',
    'Pin.size: member shape -> member',
    'apply: call f -> local',
    'apply: call len -> builtin',
    'pin: call make -> unbound',
    'pin: value apply -> main.mochi',
    'top: value pin -> main.mochi',
    'top: member size -> member',
    'top: assignment moves -> geo.mochi',
    'top: call Getpid -> foreign',
  ]);
  const [file] = main.outlines;
  expect(typeDefinitionOf(main, file, file.declarations[0].fields[0].type).declaration.kind).toBe('struct');
});

test('an exported name may stand wherever a name may, also above its import', () => {
  const { main } = linkedParts({
    'main.mochi': `fun f(p: list<g.Point>?, g: int): Shape { return Dot } import "./geo" as g
      g.moves = match x as g.Shape { g.Circle(r) => g.Point { x: r }  Dot => g.origin } if p.ok {}`,
    'geo.mochi': geo,
  });
  expect(main).toBe(
    'fun f(p: list<Point>?, g: int): Shape { return Dot } ' +
      'moves = match x as Shape { Circle(r) => Point { x: r } Dot => origin } if p.ok {}',
  );
});

test.each([
  ['match s { Square(n) => 1 }', 'LINK_E011 no variant `Square` is declared or imported here'],
  ['match s { Dott => 1 }', 'LINK_E011 no variant `Dott` is declared or imported here'],
  ['match s { Hidden => 1 }', 'LINK_E004 `./geo` does not export `Hidden`'],
  ['match s { geo.origin => 1 }', 'LINK_E011 `geo.origin` is not a variant, so this arm would never match'],
  ['match s { geo.Shape => 1 }', 'LINK_E011 `geo.Shape` is not a variant, so this arm would never match'],
  ['match s { geo.Circle(geo.Dot) => 1 }', 'LINK_E011 `geo.Dot` would match anything here, as patterns do not nest'],
  ['match s { geo.Circle(Dot) => 1 }', 'LINK_E011 `Dot` would match anything here, as patterns do not nest'],
  ['match s { go.Dot => 1 }', 'LINK_E011 `go` is not the name of an import'],
  ['print(geo.Circle(2))', 'LINK_E011 `geo.Circle` gives `nil` when it is written like this'],
  ['print(geo.Shape)', 'LINK_E011 `geo.Shape` is a type, not a value'],
  ['let a: geo.area', 'LINK_E011 `geo.area` is a function, not a type'],
  ['geo.origin = 1', 'LINK_E011 `geo.origin` cannot be assigned'],
  ['import "./twin" print(Point { x: 1 })', 'LINK_E011 several imports export `Point`'],
])('%j is refused, where the compiler would say nothing', (code, expected) => {
  const { problems } = graphOf({ 'main.mochi': `import "./geo"\n${code}`, 'geo.mochi': geo, 'twin.mochi': geo });
  expect(problems.map((problem) => summary(problem).replace(/^main.mochi:2:\d+ /, ''))).toEqual([expected]);
});
