import type { ApiChange, ApiDiffResult, ApiItem, apiDiffMethod, apiMethod } from '../../../protocol/api/api';
import { apiChangeLine } from '../../../protocol/api/api-lines';
import { manyArguments, namingDependency, optionalArgument } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { firstLines, groupsOf, screenLines } from '../../output/fold';
import { bold, dim, green, red, yellow } from '../../output/paint';

export const api = defineVerb({
  name: 'api',
  summary: 'List what a package exports, with signatures and doc comments',
  members: 'one',
  details: 'A package of the project is shown as it is locked, and any other at its newest release.',
  examples: ['api', 'api @mochi/json', 'api @mochi/json@1.2.4'],
  inputs: {
    package: namingDependency(optionalArgument('PACKAGE[@VERSION]', 'By default, the working tree')),
  },
  call: (input, session) => session.call<typeof apiMethod>('api', input),
  render({ name, version, items }, out) {
    out.line(`${bold(name)} ${version}${items.length === 0 ? ' exports nothing' : ''}`);
    for (const [module, inModule] of groupsOf(items, (item) => (item.exported ? `/${item.module ?? ''}` : ''))) {
      if (module === '') out.line(bold('\nNot exported, but reached through the above'));
      else if (module !== '/') out.line(bold(`\nimport "${name}${module}"`));
      out.lines(inModule.flatMap(itemLines));
    }
  },
});

/** A field or a variant stands in its type's signature, and gets a line only for its doc comment. */
function itemLines({ kind, signature, doc }: ApiItem): string[] {
  const isPart = kind === 'field' || kind === 'variant';
  if (isPart && !doc) return [];
  const margin = isPart || kind === 'method' ? '  ' : '';
  const comment = (doc?.split('\n') ?? []).map((line) => dim(`${margin}/// ${line}`.trimEnd()));
  return [...(margin ? [] : ['']), ...comment, margin + signature];
}

export const apiDiff = defineVerb({
  name: 'api diff',
  summary: 'Compare the APIs of two releases, and name the bump required',
  members: 'one',
  details: 'The exit status is 1 if the newer version is too low for what changed.',
  examples: ['api diff', 'api diff 1.2.0', 'api diff @mochi/json@1.2.4 @mochi/json@2.0.0'],
  inputs: {
    packages: manyArguments(
      'PACKAGE@VERSION',
      'The old release and the new; by default, the last and the working tree',
    ),
  },
  call: (input, session) => session.call<typeof apiDiffMethod>('api/diff', input),
  render(diff, out, _input, { flags }) {
    out.lines(diffLines(diff, flags.verbose));
    if (diff.isEnough) return;
    const next = diff.isWorkingTree ? '; `mochi pkg version` sets that' : '';
    out.line(red(`${diff.to} is too low: this calls for ${diff.calledFor}${next}`));
  },
  exitStatus: ({ isEnough }) => (isEnough ? 0 : 1),
});

export function diffLines(
  { name, from, to, isWorkingTree, required, changes }: ApiDiffResult,
  isWhole: boolean,
): string[] {
  const verdict = changes.length === 0 ? 'the API is the same, so a patch will do' : `a ${bold(required)} change`;
  const lines = changes.flatMap(changeLines);
  return [
    `${bold(name)} ${from} -> ${isWorkingTree ? 'the working tree' : to}: ${verdict}`,
    ...(isWhole ? lines : firstLines(lines, screenLines)),
  ];
}

function changeLines(change: ApiChange): string[] {
  const { breaking, unjudged, kind, before, after } = change;
  const label = unjudged ? yellow('unjudged') : breaking ? red('breaking') : green('minor   ');
  const signatures = kind === 'changed' && before !== after ? [`was ${before}`, `now ${after}`] : [];
  return [`  ${label} ${apiChangeLine(change)}`, ...signatures.map((line) => dim(`           ${line}`))];
}
