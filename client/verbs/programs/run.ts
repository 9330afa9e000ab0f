import { requireCompiler } from '../../../protocol/programs/find-compiler';
import type { runMethod, testMethod } from '../../../protocol/programs/link';
import { manyArguments, optionalArgument, passThrough, repeatedOption } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { refuseArguments, runPrograms } from '../../compiler/run-programs';
import { buildInputs } from './build-inputs';

const words = passThrough('FLAGS', 'Flags for the compiler, which gives a program no arguments');

export const run = defineVerb({
  name: 'run',
  summary: 'Lock, fetch, link and run a program',
  members: 'one',
  details: "The exit status is the compiler's. With --json the program's output is held in the document.",
  examples: ['run', 'run examples/hello.mochi -- --ir'],
  inputs: { file: optionalArgument('FILE', "The program, if not the package's entry file"), words, ...buildInputs },
  async call({ words, ...input }, session) {
    requireCompiler(session.env, session.cwd);
    refuseArguments('run', words);
    const { programs, warnings } = await session.call<typeof runMethod>('run', input);
    return { ...(await runPrograms(session, 'run', programs, words)), warnings };
  },
  render() {},
  exitStatus: ({ status }) => status,
});

export const test = defineVerb({
  name: 'test',
  summary: 'Lock, fetch, link and run the test blocks of each file',
  members: 'many',
  examples: ['test', 'test tests/parser.mochi', 'test "leap year"'],
  inputs: {
    paths: manyArguments('PATH', 'Files or folders, if not the whole package; any other word is a filter'),
    filter: repeatedOption('TEXT', 'Only the tests with this in their name, or in the path of their file', 'k'),
    words,
    ...buildInputs,
  },
  async call({ words, ...input }, session) {
    requireCompiler(session.env, session.cwd);
    refuseArguments('test', words);
    const { programs, warnings } = await session.call<typeof testMethod>('test', input);
    return { ...(await runPrograms(session, 'test', programs, words)), warnings };
  },
  render() {},
  exitStatus: ({ status }) => status,
});
