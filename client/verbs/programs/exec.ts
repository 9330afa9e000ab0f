import { ProblemError } from '../../../protocol/problem';
import type { ExecResult, execMethod } from '../../../protocol/programs/exec';
import { requireCompiler } from '../../../protocol/programs/find-compiler';
import { shellWord } from '../../../protocol/shell-word';
import { argument, passThrough, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { refuseArguments, runPrograms } from '../../compiler/run-programs';
import { columns } from '../../output/columns';
import type { Session } from '../../session';

export const exec = defineVerb({
  name: 'exec',
  summary: 'Run a published program, without a project',
  details:
    'It takes the newest release that fits. If that needs capabilities, it shows them and asks, and asks again only for new ones.',
  examples: ['exec @acme/report', 'exec @acme/report@^2 --accept-capabilities'],
  inputs: {
    package: argument('PACKAGE[@RANGE]', 'The program'),
    words: passThrough('FLAGS', 'Flags for the compiler'),
    acceptCapabilities: toggle('Agree to its capabilities without being asked', 'y'),
  },
  async call({ words, acceptCapabilities, ...input }, session) {
    requireCompiler(session.env, session.cwd);
    refuseArguments('run', words);
    const { program, ...about } = await session.call<typeof execMethod>('exec', {
      ...input,
      acceptAll: acceptCapabilities,
    });
    if (program && about.added.length > 0) session.out.note(describe(about));
    const agreed = program ?? (await withConsent(session, input.package, about));
    return { ...about, ...(await runPrograms(session, 'run', [agreed], words)) };
  },
  render() {},
  exitStatus: ({ status }) => status,
});

/** A release may appear while the user reads, so the second request names what was agreed to. */
async function withConsent(
  session: Session,
  wanted: string,
  asked: ExecResult,
): Promise<NonNullable<ExecResult['program']>> {
  const canAsk = process.stdin.isTTY && session.caller.stderr.isTTY && !session.flags.json;
  if (!canAsk || !(await confirm(`${describe(asked)}\nRun it? [y/N] `))) {
    throw new ProblemError({
      code: 'M057_CAP_E008',
      message: canAsk ? `\`${asked.name}\` was not run` : describe(asked),
      hint: `if you trust it, run \`mochi pkg exec ${shellWord(wanted)} --accept-capabilities\``,
    });
  }
  const next = await session.call<typeof execMethod>('exec', { package: wanted, accept: [...asked.added] });
  return next.program ?? withConsent(session, wanted, next);
}

function describe({ name, version, capabilities, added }: ExecResult): string {
  const isFirst = added.length === capabilities.length;
  const rows = capabilities.map(({ capability, packages }) => [
    `  ${capability}`,
    `${packages.join(', ')}${isFirst || !added.includes(capability) ? '' : ' (new)'}`,
  ]);
  return [`\`${name}@${version}\` needs these capabilities:`, ...columns(rows)].join('\n');
}

/** The terminal keeps its own line editing, so Ctrl-C ends the command as it would any other. */
async function confirm(question: string): Promise<boolean> {
  const { createInterface } = await import('node:readline');
  process.stderr.write(question);
  const lines = createInterface({ input: process.stdin, terminal: false });
  try {
    for await (const answer of lines) return /^y(es)?$/i.test(answer.trim());
    return false;
  } finally {
    lines.close();
  }
}
