import { expect, test } from 'vitest';
import { CallGraph } from '../../../daemon/core/api/call-graph';
import { graphOf } from '../linker/in-memory';

const library = `
  fun bad(): int { return 1 }
  export fun direct(): int { return bad() }
  export fun safe(): int { return 2 }
  export fun handOver(): fun(): int { return bad }
  export let stored = bad
  export let closure = fun(): int => bad()
  export type Risky { n: int fun go(): int { return bad() } fun stay(): int { return n } }
  export type Holder { inner: Risky }
  export type Plain { n: int fun go(): int { return n } }
  export fun evaluates(): any { return eval("1") }
  import python "math" as math
  extern fun math.sqrt(x: float): float
  extern fun native(): int
  export fun foreign(): float { return math.sqrt(2.0) }
  export fun external(): int { return native() }`;

function verdict(app, more = '') {
  const { modules, problems } = graphOf({ 'main.mochi': `import "./lib"\n${app}`, 'lib.mochi': library + more });
  expect(problems).toEqual([]);
  const graph = new CallGraph(modules, (module) => module === modules.at(-1));
  const path = graph.pathTo('the program', ['bad']);
  return path ? path.map(({ item = 'top' }) => item).join(' ') : graph.opaque ? 'unknown' : 'no';
}

test.for([
  ['print(lib.safe())', 'no'],
  ['print(lib.direct())', 'top direct bad'],
  ['fun never(): int { return lib.direct() }', 'no'],
  ['export fun offered(): int { return lib.direct() }', 'offered direct bad'],
  ['test "t" { expect lib.direct() == 1 }', 'top direct bad'],
  ['let f = lib.handOver()\nprint(f())', 'top handOver bad'],
  ['fun apply(f: fun(): int): int { return f() }\nprint(apply(lib.direct))', 'top direct bad'],
  ['print(lib.stored())', 'top stored bad'],
  ['print(lib.closure())', 'top closure bad'],
  ['let r = lib.Risky { n: 1 }\nprint(r.go())', 'top Risky.go bad'],
  ['let r = lib.Risky { n: 1 }\nprint(r.stay())', 'no'],
  ['let p = lib.Plain { n: 1 }\nprint(p.go())', 'no'],
  ['let h = {"inner": {"n": 1}} as lib.Holder\nlet r = h.inner\nprint(r.go())', 'top Risky.go bad'],
  ['print(lib.evaluates())', 'unknown'],
  ['print(lib.foreign())', 'unknown'],
  ['print(lib.external())', 'unknown'],
  ['print(lib.evaluates(), lib.direct())', 'top direct bad'],
])('%s: %s', ([app, wanted]) => expect(verdict(app)).toBe(wanted));

test("a library's top-level code runs when it is imported", () => {
  expect(verdict('', '\nlet ready = bad()')).toBe('top top bad');
  expect(verdict('', '\nlet ready = fun(): int { return bad() }()')).toBe('top top bad');
});
