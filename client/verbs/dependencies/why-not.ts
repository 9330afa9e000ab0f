import type { WhyNotResult, whyNotMethod } from '../../../protocol/dependencies/why';
import { argument, namingDependency } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { firstLines, screenLines, withoutMiddle } from '../../output/fold';
import { bold } from '../../output/paint';
import { fixOptions } from '../../output/problem-text';
import { changeLines } from './lock-output';

export const whyNot = defineVerb({
  name: 'why-not',
  summary: 'Show what keeps a package from its newest version, or from a given one',
  details:
    'It names the blocker at the root, and solves again with that version forced to find what would have to change. `--verbose` adds the proof.',
  examples: ['why-not @mochi/json', 'why-not @mochi/json@2.0.0'],
  inputs: { package: namingDependency(argument('PACKAGE[@VERSION]', 'The package, and the version you would like')) },
  call: (input, session) => session.call<typeof whyNotMethod>('why-not', input),
  render(result, out, _input, { flags: { verbose } }) {
    if (result.verdict === 'current') out.line(`${result.package} is at ${result.wanted} already`);
    else out.lines(result.verdict === 'blocked' ? blockedLines(result, verbose) : unblockedLines(result, verbose));
  },
});

const mostCauses = 3;
const mostSteps = 6;

/** An update of this one package gets there, perhaps at a price that an update of all would not pay. */
function unblockedLines(result: WhyNotResult, verbose: boolean): string[] {
  const { package: name, current, causes, changes } = result;
  const lead =
    causes.length === 0
      ? [bold(`Only the lock holds ${name} at ${current}`)]
      : [bold(`${name} is at ${current}, and moves only if others give way`), ...reasonLines(result, verbose), ''];
  return [...lead, `\`${updateCommand(result)}\` would change:`, ...changeLines(changes, verbose)];
}

function blockedLines(result: WhyNotResult, verbose: boolean): string[] {
  const { package: name, current, wanted, reachable, causes, explanation, fixes } = result;
  const proof = indented(explanation?.split('\n') ?? result.blockers);
  const ways = [
    fixes.length > 0 && `Apply one with \`${updateCommand(result)} --fix N\``,
    reachable === wanted && '`mochi pkg upgrade` gets there, along with every other range that it can raise',
  ].filter((way) => way !== false);
  const answer = [
    bold(`${name} is at ${current} and cannot move to ${wanted}`),
    ...(causes.length > 0 ? reasonLines(result, verbose) : proof),
    ...(causes.length > 0 && verbose && explanation ? ['', bold('The proof:'), ...proof] : []),
  ];
  const noWay = `No fix was found${verbose || !explanation ? '' : '; `--verbose` prints the proof'}`;
  return [
    ...answer,
    ...fixOptions(fixes, verbose, answer.length + screenLines / 3),
    '',
    ...(ways.length > 0 ? ways : [noWay]),
  ];
}

/** From the package to the root, and then the user's own part in it. */
function reasonLines({ chain, causes, ownRequirements }: WhyNotResult, verbose: boolean): string[] {
  if (verbose) return indented([...chain, ...causes, ...ownRequirements]);
  return indented([
    ...withoutMiddle(chain, mostSteps),
    ...firstLines(causes, mostCauses),
    ...firstLines(ownRequirements, mostCauses),
  ]);
}

function updateCommand({ package: name, wanted }: WhyNotResult): string {
  return `mochi pkg update ${name}@${wanted}`;
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`.trimEnd());
}
