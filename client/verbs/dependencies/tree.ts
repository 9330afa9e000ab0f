import type { licensesMethod, treeMethod } from '../../../protocol/dependencies/tree';
import { choiceOption, integerOption, namingDependency, optionalArgument, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { packedAfter, screenLines } from '../../output/fold';
import { bold } from '../../output/paint';
import { selectionInputs } from './selection-inputs';
import { asDot, asMermaid, asText } from './tree-drawing';
import { asPackedText, edgeCount, fitsScreen, withEachPackageOnce } from './tree-folding';

export const tree = defineVerb({
  name: 'tree',
  summary: 'Show the dependency tree',
  members: 'many',
  details:
    'By default it shows every target and platform, the default features, and dev-dependencies. A tree that would not fit a screen shows each package once, unless you give a depth.',
  examples: ['tree', 'tree --depth 1', 'tree --invert @mochi/strings', 'tree --target python', 'tree --format dot'],
  inputs: {
    package: namingDependency(optionalArgument('PACKAGE[@VERSION]', 'Start at this package')),
    depth: integerOption('N', 'Stop after N levels; 1 is the direct dependencies'),
    all: toggle('Draw every edge, however long it gets'),
    invert: toggle('Show what depends on each package', 'i'),
    duplicates: toggle('Show only packages that are there in several versions, and what depends on each', 'd'),
    format: choiceOption('FORMAT', ['text', 'dot', 'mermaid'], 'How to draw it'),
    ...selectionInputs,
  },
  call: ({ format: _, all: __, ...input }, session) => session.call<typeof treeMethod>('tree', input),
  render(result, out, { format = 'text', depth, duplicates, all }, { flags }) {
    if (duplicates && result.roots.length === 0) out.note('no package is there in more than one version');
    if (format !== 'text') return out.lines(format === 'dot' ? asDot(result) : asMermaid(result));
    if (depth === 0 && !result.inverted) out.note('`--depth 1` shows the direct dependencies');
    if (all || flags.verbose || depth !== undefined || fitsScreen(result)) return out.lines(asText(result, depth));
    const pruned = withEachPackageOnce(result);
    out.lines(fitsScreen(pruned) ? asText(pruned) : asPackedText(pruned));
    if (edgeCount(pruned) < edgeCount(result) || !fitsScreen(pruned))
      out.note('each package is shown once; `--all` draws every edge, and `--depth 1` only the direct ones');
  },
});

export const licenses = defineVerb({
  name: 'licenses',
  aliases: ['licences'],
  summary: 'List the licences of the dependencies',
  members: 'many',
  examples: ['licenses', 'licenses --no-dev --json'],
  inputs: selectionInputs,
  call: (input, session) => session.call<typeof licensesMethod>('licenses', input),
  render({ licenses }, out, _input, { flags }) {
    if (licenses.length === 0) out.note('the project has no dependencies');
    const isShort = flags.verbose || licenses.flatMap(({ packages }) => packages).length < screenLines;
    for (const { license, packages } of licenses) {
      const heading = bold(`${license ?? 'No licence given'} (${packages.length})`);
      const names = packages.map(({ name, version }) => `${name} ${version}`);
      out.lines([
        heading,
        ...(isShort ? names.map((name) => `  ${name}`) : packedAfter('  ', names, mostLinesALicence)),
      ]);
    }
  },
});

const mostLinesALicence = 6;
