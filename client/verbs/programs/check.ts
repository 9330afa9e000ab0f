import type { checkMethod } from '../../../protocol/programs/link';
import { defineVerb } from '../../command-line/verb';
import { problemText } from '../../output/problem-text';
import { count } from '../../output/quantities';

export const check = defineVerb({
  name: 'check',
  summary: 'Check imports, exports and capabilities against the source',
  members: 'many',
  details: 'Types are left to the compiler. The exit status is 1 if anything is found.',
  examples: ['check'],
  call: (_input, session) => session.call<typeof checkMethod>('check', {}),
  render({ files, problems }, out) {
    for (const problem of problems) out.line(`${problemText(problem, out.path)}\n`);
    out.summary(
      `Checked ${count(files, 'file')}: ${problems.length > 0 ? count(problems.length, 'problem') : 'no problems'}`,
    );
  },
  exitStatus: ({ problems }) => Number(problems.length > 0),
});
