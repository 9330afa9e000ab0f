import type { licensesMethod, treeMethod } from '../../../protocol/dependencies/tree';
import { choiceOption, integerOption, namingDependency, optionalArgument, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold } from '../../output/paint';
import { selectionInputs } from './selection-inputs';
import { asDot, asMermaid, asText } from './tree-drawing';

export const tree = defineVerb({
  name: 'tree',
  summary: 'Show the dependency tree',
  details: 'By default it shows every target and platform, the default features, and dev-dependencies.',
  examples: ['tree', 'tree --depth 1', 'tree --invert @mochi/strings', 'tree --target python', 'tree --format dot'],
  inputs: {
    package: namingDependency(optionalArgument('PACKAGE[@VERSION]', 'Start at this package')),
    depth: integerOption('N', 'Stop after N levels'),
    invert: toggle('Show what depends on each package', 'i'),
    duplicates: toggle('Show only packages that are there in several versions, and what depends on each', 'd'),
    format: choiceOption('FORMAT', ['text', 'dot', 'mermaid'], 'How to draw it'),
    ...selectionInputs,
  },
  call: ({ format: _, ...input }, session) => session.call<typeof treeMethod>('tree', input),
  render(result, out, { format = 'text', depth, duplicates }) {
    if (duplicates && result.roots.length === 0) out.note('no package is there in more than one version');
    out.lines(
      { text: () => asText(result, depth), dot: () => asDot(result), mermaid: () => asMermaid(result) }[format](),
    );
  },
});

export const licenses = defineVerb({
  name: 'licenses',
  aliases: ['licences'],
  summary: 'List the licences of the dependencies',
  examples: ['licenses', 'licenses --no-dev --json'],
  inputs: selectionInputs,
  call: (input, session) => session.call<typeof licensesMethod>('licenses', input),
  render({ licenses }, out) {
    if (licenses.length === 0) out.note('the project has no dependencies');
    for (const { license, packages } of licenses) {
      const heading = bold(`${license?.replace(/\s+/g, ' ') ?? 'No licence given'} (${packages.length})`);
      out.lines([heading, ...packages.map(({ name, version }) => `  ${name} ${version}`)]);
    }
  },
});
