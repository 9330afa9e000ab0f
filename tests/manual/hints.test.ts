import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { flagsOf } from '../../client/command-line/flags';
import { flagName } from '../../client/command-line/inputs';
import { parseCommandLine } from '../../client/command-line/parse';
import { verbTable } from '../../client/verbs';
import { shellWord } from '../../protocol/shell-word';
import { startSandbox } from '../support/sandbox';
import { repository, sourceFiles } from './repository';
import { shellWords } from './shell-words';

const verbs = Object.values(verbTable).flat();

/** The text of the sources, with each interpolated value as a word that any argument or flag would take. */
const sources = sourceFiles.map((path) => {
  let text = repository.read(path).replace(/^\s*(\/\/|\/?\*).*/gm, '');
  text = text.replace(/ \$\{flags?\}/g, '');
  for (let depth = 0; depth < 3; depth++) text = text.replace(/\$\{[^{}\n]*\}/g, '1');
  return { path, text: text.replaceAll('\\`', '`') };
});

test('every command that a message names parses', () => {
  const named = sources.flatMap(({ path, text }) =>
    Array.from(text.matchAll(/`mochi[ -]pkg ([a-z][^`\n]*)`/g), ([, command]) => ({ path, command })),
  );
  expect(named.length).toBeGreaterThan(100);
  const faults = named.flatMap(({ path, command }) => {
    try {
      // `N` stands for the number of one of the options that follow.
      parseCommandLine(shellWords(command.replace(/ > .*/, '').replace(/\bN$/, '1')), verbs);
      return [];
    } catch (error) {
      return `${path}: ${command}: ${error.message}`;
    }
  });
  expect(faults).toEqual([]);
});

test('every flag that a hint names exists', () => {
  const flags = new Set(['--version', ...verbs.flatMap((verb) => Object.keys(flagsOf(verb)).map(flagName))]);
  const unknown = sources.flatMap(({ path, text }) =>
    (text.match(/\bhint\b.*/g) ?? [])
      .flatMap((line) => line.match(/(?<=`)--[a-z-]+/g) ?? [])
      .flatMap((flag) => (flags.has(flag) ? [] : `${path}: ${flag}`)),
  );
  expect(unknown).toEqual([]);
});

test.each([
  ['@acme/json@=1.2', '@acme/json@=1.2'],
  ['json@>=1, <2', '"json@>=1, <2"'],
  ["it's $HOME", `'it'\\''s $HOME'`],
])('`%s` is pasted as %s', (text, word) => {
  expect(shellWord(text)).toBe(word);
});

test.skipIf(process.platform === 'win32')('a hint works when pasted where the command was typed', async () => {
  await using sandbox = await startSandbox();
  const other = sandbox.newRegistry('other');
  await other.addAll({ 'json 1.0.0': {}, 'json 2.0.0': {} });
  sandbox.folder('my app').declare({ dependencies: { json: '1' } });
  const outside = sandbox.folder();
  const failing = ['why', 'json@>=2', '-C', 'my app', '--registry', other.url];
  const [, pasted] = /hint: `mochi pkg (.*)`/.exec((await outside.exec(...failing)).stderr);
  expect(await outside.must(...shellWords(pasted))).toContain('2.0.0');

  outside.write({ 'bin/mochi': '#!/bin/sh\n' });
  chmodSync(outside.path('bin/mochi'), 0o755);
  expect(await outside.withEnv({ PATH: outside.path('bin') }).run(...failing)).toContain(
    'hint: `mochi-pkg -C "my app"',
  );
});
