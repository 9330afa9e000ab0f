import { expect, test } from 'vitest';
import { flagsOf } from '../../client/command-line/flags';
import { flagName } from '../../client/command-line/inputs';
import { parseCommandLine } from '../../client/command-line/parse';
import { verbTable } from '../../client/verbs';
import { pages, readPage } from './repository';
import { shellWords } from './shell-words';

const verbs = Object.values(verbTable).flat();

/** Up to a pipe, a redirection, a further command or a comment. */
function parse(line: string) {
  const words = shellWords(line);
  const end = words.findIndex((word) => /^([|<>#&]|&&)$/.test(word));
  return parseCommandLine(end < 0 ? words : words.slice(0, end), verbs);
}

test.each(verbs)('$name has examples, each of which parses as that verb', ({ name, examples = [] }) => {
  expect(examples).not.toEqual([]);
  for (const example of examples) expect(parse(example), example).toMatchObject({ verb: { name } });
});

test('every command in a code block of the docs parses', () => {
  const lines = pages.flatMap(
    (page) =>
      readPage(page)
        .replaceAll('\\\n', '')
        .match(/(?<=^(\$ )?mochi pkg ).*/gm) ?? [],
  );
  expect(lines.length).toBeGreaterThan(0);
  for (const line of lines) expect(() => parse(line), line).not.toThrow();
});

test('every command in the prose of the docs parses', () => {
  const commands = pages.flatMap((page) => readPage(page).match(/(?<=`mochi[ -]pkg )[a-z][^`]*/g) ?? []);
  expect(commands.length).toBeGreaterThan(0);
  for (const command of commands) expect(() => parse(command), command).not.toThrow();
});

test('every flag that the docs give a verb is one of its flags', () => {
  const unknown = pages.flatMap((page) =>
    Array.from(readPage(page).matchAll(/`([a-z][a-z -]*?) (--[a-z-]+)[^`\n]*`/g)).flatMap(([text, name, flag]) => {
      const verb = verbs.find((each) => each.name === name);
      return verb && !Object.keys(flagsOf(verb)).map(flagName).includes(flag) ? `${page}: ${text}` : [];
    }),
  );
  expect(unknown).toEqual([]);
});

test.each([
  ['new hello --lib', 'new', { lib: true }],
  ['new hello --bin', 'new', { bin: true }],
  ['init', 'init', {}],
  ['add json@^1 --features a,b --dev', 'add', { features: ['a', 'b'], dev: true }],
  ['remove json', 'remove', {}],
  ['update', 'update', {}],
  ['update json', 'update', {}],
  ['tree', 'tree', {}],
  ['why json', 'why', {}],
  ['lock --check', 'lock', { check: true }],
  ['fetch --offline', 'fetch', {}],
  ['vendor', 'vendor', {}],
  ['vendor third-party', 'vendor', {}],
  ['publish --target=npm --dry-run', 'publish', { target: ['npm'] }],
  ['audit', 'audit', {}],
  ['audit signatures', 'audit signatures', {}],
  ['yank 1.2.3', 'yank', {}],
  ['search json', 'search', {}],
  ['info json', 'info', {}],
  ['mirror serve --root mirror', 'mirror serve', {}],
  ['mirror sync --dest mirror', 'mirror sync', {}],
  ['workspace ls', 'workspace ls', {}],
  ['workspace add packages/a', 'workspace add', {}],
  ['workspace remove a', 'workspace remove', {}],
  ['pack --verify-reproducible', 'pack', { verifyReproducible: true }],
  ['rebuild --from-source https://git.example/a@v1', 'rebuild', { fromSource: 'https://git.example/a@v1' }],
  ['sbom show json', 'sbom show', {}],
  ['sbom verify json', 'sbom verify', {}],
  ['sbom convert json', 'sbom convert', {}],
  ['bench --baseline=old.json', 'bench', { baseline: 'old.json' }],
  ['cache verify', 'cache verify', {}],
  ['cache prune', 'cache prune', {}],
  ['cache gc', 'cache gc', {}],
  ['config registry default https://packages.example', 'config registry default', {}],
  ['publish register', 'publish register', {}],
  ['audit mirror nearby', 'audit mirror', {}],
  ['audit fix', 'audit fix', {}],
  ['registry init registry', 'registry init', {}],
  ['registry serve --local=registry', 'registry serve', { local: 'registry' }],
])('`%s` is spelt as MEP-57 has it', (line, name, input) => {
  expect(parse(line)).toMatchObject({ verb: { name }, input });
});
