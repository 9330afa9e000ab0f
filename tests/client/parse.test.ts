import fc from 'fast-check';
import { expect, test } from 'vitest';
import { helpText } from '../../client/command-line/help';
import * as input from '../../client/command-line/inputs';
import { parseCommandLine } from '../../client/command-line/parse';
import { defineVerb } from '../../client/command-line/verb';
import { forTerminal } from '../../client/output/paint';
import { ProblemError } from '../../protocol/problem';

const verb = (name: string, rest = {}) =>
  defineVerb({ name, summary: `Does ${name}`, call: async () => ({}), render() {}, ...rest });
const verbs = [
  verb('add', {
    changesFiles: true,
    examples: ['add json'],
    inputs: {
      packages: input.manyArguments('PACKAGE', 'What to add', { required: true }),
      dev: input.toggle('For tests', 'D'),
      features: input.listOption('LIST', 'Features', 'F'),
      depth: input.integerOption('N', 'How deep'),
      kind: input.choiceOption('KIND', ['normal', 'build'], 'Which table'),
      acceptCapabilities: input.allOrListOption('PKG', 'Consent'),
    },
  }),
  verb('run', { inputs: { file: input.optionalArgument('FILE', ''), words: input.passThrough('ARG', '') } }),
  verb('audit', { inputs: { ignore: input.listOption('ID', '') } }),
  verb('audit blobs', { inputs: { ignore: input.listOption('ID', '') } }),
  verb('config registry list'),
];
const parse = (line: string) => parseCommandLine(line.split(' '), verbs);

test.each([
  ['add a b -qD', { input: { packages: ['a', 'b'], dev: true, acceptCapabilities: false }, flags: { quiet: true } }],
  ['add a -Fx,y --features z --depth=2', { input: { features: ['x', 'y', 'z'], depth: 2 } }],
  ['add --accept-capabilities a', { input: { packages: ['a'], acceptCapabilities: true } }],
  ['add a --accept-capabilities=x --accept-capabilities=y', { input: { acceptCapabilities: ['x', 'y'] } }],
  ['add --dry-run -- -a', { input: { packages: ['-a'] }, flags: { dryRun: true } }],
  ['run a -- --json --help', { input: { file: 'a', words: ['--json', '--help'] }, flags: { json: false } }],
  ['-C blobs audit', { verb: { name: 'audit' }, flags: { directory: 'blobs' } }],
  ['--json audit -C x blobs', { verb: { name: 'audit blobs' }, flags: { json: true, directory: 'x' } }],
  ['audit --ignore blobs', { verb: { name: 'audit' }, input: { ignore: ['blobs'] } }],
  ['audit --ignore x blobs', { verb: { name: 'audit blobs' }, input: { ignore: ['x'] } }],
  ['-DF audit add a', { verb: { name: 'add' }, input: { features: ['audit'], dev: true } }],
  ['config registry list', { verb: { name: 'config registry list' } }],
  ['help config registry', { kind: 'help', topic: 'config registry' }],
  ['add -h', { kind: 'help', topic: 'add' }],
  ['--version', { kind: 'version' }],
])('%s is understood', (line, expected) => {
  expect(parse(line)).toMatchObject(expected);
});

test.each([
  ['ad a', 'unknown command `ad`', 'did you mean `add`?'],
  ['blobs', 'unknown command `blobs`', 'did you mean `audit blobs`?'],
  ['audit blob', 'unknown command `audit blob`', 'did you mean `blobs`?'],
  ['config', '`mochi pkg config` needs a command', 'it is one of `registry`'],
  ['add', '`mochi pkg add` needs `<PACKAGE>`', 'see `mochi pkg add --help`'],
  ['add a --featurs=x', '`mochi pkg add` has no flag `--featurs`', 'did you mean `--features`?'],
  ['add a --features --dev', '`--features` needs a value', 'write `--features=LIST`'],
  ['add a --accept-capabilities=', '`--accept-capabilities` needs a value', 'write `--accept-capabilities=PKG`'],
  ['add a --dev=no', '`--dev` takes no value', 'write `--dev` alone'],
  ['add a --depth -1', '`--depth` takes a whole number, not `-1`', 'write it like `--depth 2`'],
  ['add a --kind biuld', '`--kind` cannot be `biuld`', 'did you mean `build`?'],
  ['audit --dry-run', '`mochi pkg audit` has no flag `--dry-run`', 'see `mochi pkg audit --help`'],
  ['run a b', '`mochi pkg run` did not expect `b`', 'put arguments for the program after `--`'],
])('%s is a usage error', (line, message, hint) => {
  expect(() => parse(line)).toThrow(expect.objectContaining({ problem: { code: 'M057_USAGE_E001', message, hint } }));
});

test('any words give a command or a usage error', () => {
  const word = fc.oneof(
    fc.constantFrom('add', 'audit', 'help', '--', '-', '-C', '-qF', '--depth', 'constructor'),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(word), (words) => {
      try {
        return parseCommandLine(words, verbs).kind !== undefined;
      } catch (error) {
        return error instanceof ProblemError;
      }
    }),
    { seed: 57, numRuns: 500 },
  );
});

test("help shows a verb's usage, flags and examples", () => {
  expect(forTerminal(helpText('add', { All: verbs }), false).split('\n\nGlobal flags:')[0]).toMatchInlineSnapshot(`
    "Does add

    Usage: mochi pkg add [FLAGS] <PACKAGE>...

    Arguments:
      <PACKAGE>...  What to add

    Flags:
      -D, --dev                        For tests
      -F, --features LIST              Features
          --depth N                    How deep
          --kind KIND                  Which table (normal, build)
          --accept-capabilities[=PKG]  Consent
          --dry-run                    Show what would change, and write nothing

    Examples:
      $ mochi pkg add json"
  `);
});
