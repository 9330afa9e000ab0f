import type { ChainLink, Presence, whyCapabilityMethod, whyMethod } from '../../../protocol/dependencies/why';
import { argument, namingDependency, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { groupsOf, packedAfter, screenLines, withoutMiddle } from '../../output/fold';
import { bold, cyan, dim, yellow } from '../../output/paint';
import { count } from '../../output/quantities';
import { qualifiersOf, sourceNote } from './qualifiers';

export const why = defineVerb({
  name: 'why',
  summary: 'Show why a package is in the tree',
  members: 'many',
  details: 'For each package that depends on it directly, it shows the shortest chain up to your manifest.',
  examples: ['why @mochi/strings', 'why @mochi/strings@0.4 --all'],
  inputs: {
    package: namingDependency(argument('PACKAGE[@VERSION]', 'The package to explain')),
    all: toggle('Show every dependent, and each chain whole'),
  },
  call: (input, session) => session.call<typeof whyMethod>('why', input),
  render({ versions, members, override, overridden, package: name }, out, { all }) {
    const draw = (presence: Presence): string[] =>
      presenceLines(presence, { members, overridden }, '`--all` shows them', all);
    out.lines(versions.flatMap(draw));
    if (override) out.line(`[workspace.overrides] replaces every requirement on ${name}`);
  },
});

export const whyCapability = defineVerb({
  name: 'why-capability',
  summary: 'Show which packages require a capability, and why they are there',
  members: 'many',
  examples: ['why-capability net.dial'],
  inputs: { capability: argument('CAPABILITY', 'Such as fs.read or net.dial') },
  call: (input, session) => session.call<typeof whyCapabilityMethod>('why-capability', input),
  render({ capability, packages, members }, out, _input, { flags }) {
    if (packages.length === 0) out.line(`No package requires ${capability}`);
    const whole = packages.flatMap((presence) =>
      presenceLines(presence, { members }, `see \`mochi pkg why ${presence.name}\``, flags.verbose),
    );
    if (flags.verbose || whole.length <= screenLines) return out.lines(whole);
    out.line(bold(`${count(packages.length, 'package')} require ${capability}, through:`));
    for (const [top, below] of groupsOf(packages, ({ name, chains }) => chains[0]?.at(-1)?.dependsOn ?? name))
      out.lines(
        packedAfter(
          `  ${cyan(top)}: `,
          below.map(({ name, version }) => `${name} ${version}`),
        ),
      );
    out.note('`--verbose` shows the chains');
  },
});

interface ProjectNames {
  readonly members: readonly string[];
  readonly overridden?: readonly string[];
}

const mostLinks = 7;

/** Unless it is to be whole, it has the shortest chains that fit half a screen, and long ones lose their middle. */
function presenceLines(
  { name, version, source, dependents, chains }: Presence,
  project: ProjectNames,
  whereToSeeMore: string,
  isWhole: boolean,
): string[] {
  const shown: string[][] = [];
  let room = screenLines / 2;
  for (const chain of chains) {
    const links = chain.map((link) => linkText(link, project));
    const lines = isWhole ? links : withoutMiddle(links, mostLinks);
    room -= lines.length;
    if (!isWhole && room < 0) break;
    shown.push(lines);
  }
  const hidden = dependents - shown.length;
  const lines = shown.flatMap((links, index) => {
    const isLast = index === shown.length - 1 && hidden === 0;
    return links.map((link, depth) => {
      const branch =
        depth === 0 ? (isLast ? '└── ' : '├── ') : `${isLast ? '    ' : '│   '}${'    '.repeat(depth - 1)}└── `;
      return dim(branch) + link;
    });
  });
  return [
    `${bold(cyan(name))} ${yellow(version)}${source === 'workspace' ? ' (a member of the workspace)' : sourceNote(source)}`,
    ...lines,
    ...(hidden > 0 ? [dim(`└── and ${count(hidden, 'more dependent')}; ${whereToSeeMore}`)] : []),
  ];
}

function linkText(link: ChainLink, { members, overridden }: ProjectNames): string {
  const { name, version, dependsOn, range, kind } = link;
  const isMember = members.includes(name);
  const table = `[${kind === 'normal' ? '' : `${kind}-`}dependencies]`;
  const who = isMember
    ? `${members.length === 1 ? 'your manifest' : cyan(name)} ${table}`
    : `${cyan(name)} ${yellow(version)}`;
  const qualifiers = [
    overridden?.includes(dependsOn) && 'set by your override',
    qualifiersOf(isMember ? { ...link, kind: 'normal' } : link),
  ]
    .filter(Boolean)
    .join('; ');
  return `because ${who} -> ${[dependsOn, range, qualifiers && dim(`(${qualifiers})`)].filter(Boolean).join(' ')}`;
}
