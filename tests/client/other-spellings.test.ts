import { expect, test } from 'vitest';
import { flagNamed, flagsOf } from '../../client/command-line/flags';
import { globalFlags } from '../../client/command-line/global-flags';
import { helpText } from '../../client/command-line/help';
import { flagName } from '../../client/command-line/inputs';
import { otherSpellings } from '../../client/command-line/other-spellings';
import { parseCommandLine } from '../../client/command-line/parse';
import { forTerminal } from '../../client/output/paint';
import { verbTable } from '../../client/verbs';

const verbs = Object.values(verbTable).flat();
const parse = (line: string) => parseCommandLine(line.split(' '), verbs);

test.each([
  ['i --frozen-lockfile --prod', 'fetch --locked --no-dev'],
  ['ci --omit dev', 'fetch --locked --no-dev'],
  ['install -D json', 'add --fetch --dev json'],
  ['install --lockfile-only', 'lock'],
  ['sync --all-extras --all-packages --dev', 'fetch --all-features --workspace'],
  ['sync --extra tls --project app', 'fetch --features tls --manifest-path app'],
  ['--filter tree add --group dev json -E', 'add -p tree --dev json --exact'],
  ['-r up --latest json', 'upgrade json --workspace'],
  ['lock --upgrade-package json -P=http', 'update json http'],
  ['lock -U', 'update'],
  ['ls --depth 0', 'tree --depth 1'],
  ['list --depth Infinity --color never', 'tree --no-color'],
  ['tree -e normal --format json', 'tree --no-dev --json'],
  ['licenses list -P', 'licenses --no-dev'],
  ['audit --fix', 'audit fix --apply'],
  ['package --list --allow-dirty', 'pack --dry-run'],
  ['remove --member app json', 'remove -p app json'],
  ['pack --out-dir dist', 'pack --out dist/'],
  ['audit --prod', 'audit --no-dev'],
  ['view json versions', 'info json versions'],
  ['version --bump minor', 'version minor'],
  ['version --bump=minor --dry-run', 'version minor --dry-run'],
  ['yank --version 1.0.0', 'yank 1.0.0'],
  ['export', 'sbom show'],
  ['store path', 'cache dir'],
  ['store prune', 'cache prune'],
  ['generate-shell-completion bash', 'completions bash'],
  ['-v', '--version'],
])('`%s` is `%s`', (theirs, ours) => {
  expect(parse(theirs)).toEqual(parse(ours));
});

test.each([
  ['add -g json', 'mochi pkg exec'],
  ['add -w json', '-p <MEMBER>'],
  ['sync --upgrade', 'mochi pkg update'],
  ['build --release', 'mochi build'],
])('`%s` points at `%s`', (line, advice) => {
  const problem = expect.objectContaining({ hint: expect.stringContaining(advice) });
  expect(() => parse(line)).toThrow(expect.objectContaining({ problem }));
});

test('every other spelling leads to a verb or a flag that exists', () => {
  for (const meant of Object.values(otherSpellings.verbSpellings)) expect(parse(`${meant} -h`), meant).toBeDefined();
  for (const habit of otherSpellings.flagHabits) {
    const holders = verbs.filter(({ name }) => habit.verbs?.includes(name) ?? true);
    expect(holders.length, habit.flags[0]).toBe((habit.verbs ?? verbs).length);
    if ('becomes' in habit)
      expect(parse(`${habit.becomes} -h`)).toMatchObject({ topic: habit.becomes.replace(/ -.*/, '') });
    if ('means' in habit && habit.means) {
      expect(
        holders.some((verb) => flagNamed(flagsOf(verb), habit.means)),
        habit.means,
      ).toBe(true);
    }
  }
});

test('the overview fits a screen, and still has every command and a line for each flag', () => {
  const lines = forTerminal(helpText('', verbTable), false).split('\n');
  expect(lines.length).toBeLessThanOrEqual(44);
  expect(lines.filter((line) => line.length > 100)).toEqual([]);
  expect(lines.join(' ').split(/[ ,]+/)).toEqual(expect.arrayContaining(verbs.map(({ name }) => name.split(' ')[0])));
  const flags = lines.flatMap((line) => /^ +(?:-\w, )?(--[\w-]+)/.exec(line)?.[1] ?? []);
  expect(flags).toEqual([...Object.keys(globalFlags).map(flagName), '--version']);
});
