import { expect, test } from 'vitest';
import { flagsOf } from '../../client/command-line/flags';
import { flagName } from '../../client/command-line/inputs';
import { parseCommandLine } from '../../client/command-line/parse';
import { verbTable } from '../../client/verbs';
import { explain } from '../../client/verbs/help/explain';
import { codeTexts } from '../../protocol/code-texts';
import { startSandbox } from '../support/sandbox';
import { pages, repository, sourceFiles } from './repository';
import { shellWords } from './shell-words';

const declared = Object.keys(codeTexts).sort();
const ask = (code?: string) => explain.call({ code }, undefined);
const source = sourceFiles
  .filter((path) => !/^protocol\/.*codes\.ts$/.test(path))
  .map((path) => repository.read(path))
  .join('\n');

test('the command explains a code with no project, no daemon and a home that cannot be made', async () => {
  await using sandbox = await startSandbox();
  sandbox.folder().write({ file: '' });
  const anywhere = sandbox.folder().withEnv({ MOCHI_HOME: sandbox.folder().path('file/home') });
  expect(await anywhere.withBin('mochi').run('pkg', 'explain', 'lock_e001')).toMatchInlineSnapshot(`
    "exit 0
    M057_LOCK_E001: the lock is missing, or older than the manifest

    The command may not write \`mochi.lock\`, as with \`--check\`, \`--locked\` or \`--frozen\`, and the lock
    was not made from these manifests.

    Cause: A manifest was changed without locking, or the lock was never committed.
    Fix:   Run \`mochi pkg lock\`, and commit the lock.

    Cause: The lock has merge-conflict markers.
    Fix:   Resolve \`mochi.toml\`, then run \`mochi pkg lock\`, which keeps the pins of both sides.

    Exit status 1: the answer is no."
  `);
  expect((await anywhere.must('explain')).match(/^\S+/gm)).toEqual(declared);
  expect(await anywhere.json('explain', 'M057_IO_E002')).toMatchObject({ code: 'M057_IO_E002', exitStatus: 2 });
});

test('every code has a text, and is found in each spelling', async () => {
  for (const code of declared) {
    const short = code.replace('M057_', '').toLowerCase();
    for (const typed of [code, short, short.replace(/_e0*/, '-'), `error[${code}]:`]) {
      expect(await ask(typed), typed).toMatchObject({ code, cases: { 0: { mend: expect.stringMatching(/\.$/) } } });
    }
  }
});

test('an area lists its codes', async () => {
  expect(await ask('net')).toMatchObject({
    codes: [{ code: 'M057_NET_E001' }, { code: 'M057_NET_E002' }, { code: 'M057_NET_E003' }],
  });
});

test.each([
  ['lok_e001', 'did you mean `M057_LOCK_E001`?'],
  ['M057_MANIFETS_E003', 'did you mean `M057_MANIFEST_E003`?'],
  ['lock_e099', '`mochi pkg explain lock` lists the codes of that area'],
  ['solvr', '`mochi pkg explain solver` lists the codes of that area'],
  ['E001', '`mochi pkg explain` lists them all'],
  ['constructor', '`mochi pkg explain` lists them all'],
])('%s is no code', async (typed, hint) => {
  await expect(ask(typed)).rejects.toMatchObject({ problem: { code: 'M057_USAGE_E001', hint } });
});

test('every code is raised somewhere', () => {
  const onlyLookedFor = /[=!]== '\w+'|case '\w+'|Code\[\] = \[[^\]]*\]|readonly code: .*/g;
  const raising = source.replace(onlyLookedFor, '');
  expect(declared.filter((code) => !raising.includes(`'${code}'`))).toEqual([]);
});

test('the docs name no code that is not declared', () => {
  const named = pages.flatMap((page) => repository.read(page).match(/M057_[A-Z]+_E\d+/g) ?? []);
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((code) => !declared.includes(code))).toEqual([]);
});

test('the commands, flags and variables that the texts advise exist', () => {
  const verbs = Object.values(verbTable).flat();
  const flags = verbs.flatMap((verb) => Object.keys(flagsOf(verb)).map(flagName));
  const text = Object.values(codeTexts)
    .flatMap(({ meaning, cases }) => [meaning, ...cases.flatMap(({ cause, fix }) => [cause, fix])])
    .join('\n');
  for (const [, command] of text.matchAll(/`mochi pkg ([^`]+)`/g)) {
    expect(() => parseCommandLine(shellWords(command), verbs), command).not.toThrow();
  }
  expect(text.match(/(?<=`)--[a-z-]+/g).filter((flag) => !flags.includes(flag))).toEqual([]);
  expect(text.match(/MOCHI_[A-Z_]+/g).filter((variable) => !source.includes(variable))).toEqual([]);
});

test('the texts are not in the bundles that every command loads', () => {
  const sentence = codeTexts.M057_LOCK_E003.cases[0].cause;
  const holders = repository.list('dist').filter((name) => name.endsWith('.js'));
  expect(holders.filter((name) => repository.read(`dist/${name}`).includes(sentence))).toEqual(['code-texts.js']);
});
