import { ownFlagsOf } from '../../../client/command-line/flags';
import { globalFlags } from '../../../client/command-line/global-flags';
import { argumentLabel, valueLabel } from '../../../client/command-line/help';
import { flagName, type Inputs, isFlag } from '../../../client/command-line/inputs';
import type { Verb } from '../../../client/command-line/verb';
import { verbTable } from '../../../client/verbs';
import { code, fenced, page, prose, table } from './markdown';

export function commandsPage() {
  const groups = Object.entries(verbTable);
  const linkTo = ({ name }: Verb) => `[${code(name)}](#${name.replaceAll(' ', '-')})`;
  return page('Commands', 'client/verbs', [
    'Each follows `mochi pkg` or `mochi-pkg`. [The command line](command-line.md) has what they share.',
    table(
      ['Topic', 'Commands'],
      groups.map(([heading, verbs]) => [heading, verbs.map(linkTo).join(', ')]),
    ),
    '## Global flags',
    table(['Flag', 'Meaning'], flagRows(globalFlags)),
    ...groups.flatMap(([heading, verbs]) => [`## ${heading}`, ...verbs.flatMap(section)]),
  ]);
}

function section(verb: Verb) {
  const { name, summary, details = '', aliases = [], examples = [], inputs = {} } = verb;
  const argumentRows = Object.values(inputs)
    .filter((input) => !isFlag(input))
    .map((input) => [code(argumentLabel(input)), prose(input.help)]);
  return [
    `### ${code(name)}`,
    prose(`${summary}. ${details}`.trim())
      .replace(/^ {2}(\S+) +/gm, '- `$1`: ')
      .replace(/^- .*\n(?!- )/m, '$&\n'),
    aliases.length > 0 ? `Also spelt ${aliases.map(code).join(' or ')}.` : undefined,
    table(['Argument or flag', 'Meaning'], [...argumentRows, ...flagRows(ownFlagsOf(verb))]),
    fenced(
      'sh',
      examples.map((example) => `mochi pkg ${example}`),
    ),
  ];
}

function flagRows(flags: Inputs) {
  return Object.entries(flags).map(([key, flag]) => [
    code(`${flag.short ? `-${flag.short}, ` : ''}${flagName(key)}${valueLabel(flag)}`),
    prose(flag.help),
  ]);
}
