import { expect, test } from 'vitest';
import { scanCapabilities } from '../../../daemon/core/linker/capability-scan';
import { outline } from './in-memory';

test.each([
  ['let r = fetch "https://example.invalid/a"', ['net.dial']],
  ['fetch base + "/a" into r', ['net.dial']],
  ['let r = fetch "data.json"', ['fs.read']],
  ['let r = fetch "file:///data.json"', ['fs.read']],
  ['let r = load "a.csv" as Row', ['fs.read']],
  ['let r = load as Row let s = load "-" as Row', []],
  ['save rows to "a.csv"', ['fs.write']],
  ['save rows save rows to "-" with { format: "csv" }', []],
  ['fun f(): int { return now() }', ['clock']],
  ['let clock = now', ['clock']],
  ['fun f(now: int) { print(now, p.now(), { now: 1 }) }', []],
  ['fun f(now: int) { print(now()) }', ['clock']],
  ['fun now(): int { return 0 } print(now())', []],
  ['fun now(): int { return now() }', ['clock']],
  ['let t = generate text { prompt: "a" }', ['env', 'net.dial']],
  ['import python "math" as m extern let m.pi: float', ['ffi', 'ffi']],
  ['writeFile("a", "b") fun lines(s: string) {} lines("a")', ['fs.write']],
  ['eval("1")', [undefined]],
  ['import "./a" // now()\nprint("fetch x", input())', []],
  ['test "t" { import go "os" let r = load "a" as R print(now()) }', []],
  ['if verb == "fetch" { print("save", ["load"]) }', []],
])('%j needs %j', (text, expected) => {
  expect(scanCapabilities([outline(text)]).map(({ capability }) => capability)).toEqual(expected);
});

test.each(['let r = "fetch" url', 'let r = "l\\x6fad" "a" as T', '"import" go "os"'])(
  'the keyword in quotes in %j, which the compiler would obey, is refused',
  (text) => expect(() => outline(text)).toThrow('would read this string as the keyword'),
);
