import type {
  ChainLink,
  Presence,
  whyCapabilityMethod,
  whyMethod,
  whyNotMethod,
} from '../../../protocol/dependencies/why';
import { argument, namingDependency, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, cyan, dim, yellow } from '../../output/paint';
import { fixOptions } from '../../output/problem-text';
import { count } from '../../output/quantities';
import { paintedChange } from './lock-output';
import { qualifiersOf, sourceNote } from './qualifiers';

export const why = defineVerb({
  name: 'why',
  summary: 'Show why a package is in the tree',
  details: 'For each package that depends on it directly, it shows the shortest chain up to your manifest.',
  examples: ['why @mochi/strings', 'why @mochi/strings@0.4 --all'],
  inputs: {
    package: namingDependency(argument('PACKAGE[@VERSION]', 'The package to explain')),
    all: toggle('Show every dependent'),
  },
  call: (input, session) => session.call<typeof whyMethod>('why', input),
  render({ versions, members, override, package: name }, out) {
    out.lines(versions.flatMap((presence) => presenceLines(presence, members, '`--all` shows them')));
    if (override) out.line(`[workspace.overrides] replaces every requirement on ${name}`);
  },
});

export const whyCapability = defineVerb({
  name: 'why-capability',
  summary: 'Show which packages require a capability, and why they are there',
  examples: ['why-capability net.dial'],
  inputs: { capability: argument('CAPABILITY', 'Such as fs.read or net.dial') },
  call: (input, session) => session.call<typeof whyCapabilityMethod>('why-capability', input),
  render({ capability, packages, members }, out) {
    if (packages.length === 0) out.line(`No package requires ${capability}`);
    out.lines(
      packages.flatMap((presence) => presenceLines(presence, members, `see \`mochi pkg why ${presence.name}\``)),
    );
  },
});

export const whyNot = defineVerb({
  name: 'why-not',
  summary: 'Show what keeps a package from its newest version, or from a given one',
  details: 'It solves again with that version forced, and shows the proof and what would have to change.',
  examples: ['why-not @mochi/json', 'why-not @mochi/json@2.0.0'],
  inputs: { package: namingDependency(argument('PACKAGE[@VERSION]', 'The package, and the version you would like')) },
  call: (input, session) => session.call<typeof whyNotMethod>('why-not', input),
  render({ package: name, current, wanted, verdict, blockers, changes, explanation, fixes }, out) {
    const command = `mochi pkg update ${name}@${wanted}`;
    const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`.trimEnd());
    if (verdict === 'current') {
      out.line(`${name} is at ${wanted} already`);
    } else if (verdict === 'held-by-lock') {
      out.lines([
        bold(`Only the lock holds ${name} at ${current}`),
        `\`${command}\` would change:`,
        ...changes.map(paintedChange),
      ]);
    } else {
      out.lines([
        bold(`${name} is at ${current} and cannot move to ${wanted}`),
        ...indented(explanation?.split('\n') ?? blockers),
        ...fixOptions(fixes),
      ]);
      if (fixes.length > 0) out.lines(['', `Apply one with \`${command} --fix N\``]);
      else if (explanation && blockers.length > 0)
        out.lines(['', 'No fix was found. This would have to change:', ...indented(blockers)]);
    }
  },
});

function presenceLines(
  { name, version, source, dependents, chains }: Presence,
  members: readonly string[],
  whereToSeeMore: string,
): string[] {
  const hidden = dependents - chains.length;
  const lines = chains.flatMap((chain, index) => {
    const isLast = index === chains.length - 1 && hidden === 0;
    return chain.map((link, depth) => {
      const branch =
        depth === 0 ? (isLast ? '└── ' : '├── ') : `${isLast ? '    ' : '│   '}${'    '.repeat(depth - 1)}└── `;
      return dim(branch) + linkText(link, members);
    });
  });
  return [
    `${bold(cyan(name))} ${yellow(version)}${source === 'workspace' ? ' (a member of the workspace)' : sourceNote(source)}`,
    ...lines,
    ...(hidden > 0 ? [dim(`└── and ${count(hidden, 'more dependent')}; ${whereToSeeMore}`)] : []),
  ];
}

function linkText(link: ChainLink, members: readonly string[]): string {
  const { name, version, dependsOn, range, kind } = link;
  const isMember = members.includes(name);
  const table = `[${kind === 'normal' ? '' : `${kind}-`}dependencies]`;
  const who = isMember
    ? `${members.length === 1 ? 'your manifest' : cyan(name)} ${table}`
    : `${cyan(name)} ${yellow(version)}`;
  const qualifiers = qualifiersOf(isMember ? { ...link, kind: 'normal' } : link);
  return `because ${who} -> ${[dependsOn, range, qualifiers && dim(`(${qualifiers})`)].filter(Boolean).join(' ')}`;
}
