import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { columns } from '../../client/output/columns';
import { forTerminal, jsonForTerminal, red } from '../../client/output/paint';
import { problemText } from '../../client/output/problem-text';
import { ProgressBar } from '../../client/output/progress-bar';
import type { Problem } from '../../protocol/problem';
import { startSandbox } from '../support/sandbox';

const plain = (problem: Problem) =>
  forTerminal(
    problemText(problem, (path) => path.slice(1)),
    false,
  );

test('a problem shows its details, places, hint and fixes', () => {
  const problem: Problem = {
    code: 'M057_SOLVER_E002',
    message: 'no versions fit\nbecause a needs b',
    location: { file: '/mochi.toml', line: 12, column: 9 },
    excerpt: { text: '\t"名前" = "^1" # why', width: 4 },
    related: [{ message: 'asked for here', location: { file: '/b/mochi.toml', line: 3, column: 1 } }],
    hint: 'pick a fix',
    fixes: [{ kind: 'relax-range', title: 'allow b 2', diff: '-b = "^1"\n+b = "^2"\n' }],
  };
  expect(plain(problem)).toMatchInlineSnapshot(`
    "error[M057_SOLVER_E002]: no versions fit
      because a needs b
      --> mochi.toml:12:9
    12 |     "名前" = "^1" # why
       |              ^^^^
    note: asked for here
     --> b/mochi.toml:3:1
    hint: pick a fix

    Fix options:
      1. allow b 2
         -b = "^1"
         +b = "^2""
  `);
});

test('of a very long line, only the part at fault is shown', () => {
  const excerpt = { text: `${'a'.repeat(5000)}HERE${'z'.repeat(5000)}`, width: 4 };
  const lines = plain({
    code: 'M057_IO_E001',
    message: 'm',
    location: { file: '/f', line: 1, column: 5001 },
    excerpt,
  }).split('\n');
  expect(lines[2].length).toBeLessThan(140);
  expect(lines[3].indexOf('^^^^')).toBe(lines[2].indexOf('HERE'));
});

test('no control character of foreign text reaches the terminal, as text or as JSON', () => {
  const character = fc.constantFrom('\x1b', '\x07', '\r', '\x9b', '\x7f', '\u202e', '\0', '[', '2J', 'é');
  fc.assert(
    fc.property(fc.string({ unit: character }), (text) => {
      expect(forTerminal(red(text), true).slice('\x1b[31m'.length, -'\x1b[39m'.length)).not.toMatch(/[\p{Cc}\u202e]/u);
      expect(jsonForTerminal(text)).not.toMatch(/[\p{Cc}\u202e]/u);
      expect(JSON.parse(jsonForTerminal(text))).toBe(text);
    }),
    { seed: 57 },
  );
});

test('columns line up whatever is painted or wide', () => {
  const lines = columns([
    [red('a'), '1'],
    ['名前', '2'],
  ]);
  expect(lines.map((line) => forTerminal(line, false))).toEqual(['a     1', '名前  2']);
});

test('the bar appears only for long work, fits the screen, and leaves nothing behind', () => {
  vi.useFakeTimers();
  const written: string[] = [];
  const bar = new ProgressBar({ columns: 50, write: (text) => written.push(text) }, false);
  bar.show({ kind: 'work', title: 'fetching packages from far away', done: 1, total: 4 });
  expect(written).toEqual([]);
  vi.advanceTimersToNextTimer();
  bar.stop();
  vi.useRealTimers();
  expect(written).toEqual(['\r\x1b[2K⠋ fetching packages  ━━━━━━────────────────── 1/4', '\r\x1b[2K']);
});

test('a usage error is one JSON document with --json, and has colour only when forced into a pipe', async () => {
  await using sandbox = await startSandbox();
  const here = sandbox.folder();
  const { status, stdout, stderr } = await here.exec('deamon', '--json');
  expect([status, JSON.parse(stdout).error.code, stderr]).toEqual([2, 'M057_USAGE_E001', '']);
  expect(await here.run('deamon')).toBe(
    'exit 2\nerror[M057_USAGE_E001]: unknown command `deamon`\nhint: did you mean `daemon`?',
  );
  expect(await here.withEnv({ FORCE_COLOR: '1' }).run('deamon')).toContain('\x1b[31m');
  expect(await here.withEnv({ FORCE_COLOR: '1' }).run('deamon', '--no-color')).not.toContain('\x1b');
});

test('a reader that has gone is no error', async () => {
  await using sandbox = await startSandbox();
  const help = sandbox.folder().start('--help');
  help.child.stdout.destroy();
  expect(await help.ended).toMatchObject({ status: 0, stderr: '' });
});
