import { columns } from '../output/columns';
import { bold, cyan, dim } from '../output/paint';
import { dryRunFlag, globalFlags } from './global-flags';
import { flagName, type Input, type Inputs, isFlag } from './inputs';
import { subVerbsOf } from './parse';
import type { Verb } from './verb';

/** Verbs under the headings that the main help shows. */
export type VerbTable = Readonly<Record<string, readonly Verb[]>>;

export function helpText(topic: string, table: VerbTable): string {
  const sections = topic === '' ? overview(table) : verbHelp(topic, Object.values(table).flat());
  return sections.filter((text) => text).join('\n\n');
}

function overview(table: VerbTable): string[] {
  return [
    'The Mochi package manager',
    `${bold('Usage:')} mochi pkg <COMMAND> [FLAGS]`,
    ...Object.entries(table).map(([heading, verbs]) => section(heading, verbRows(verbs))),
    section('Global flags', [...flagRows(globalFlags), [cyan('-V, --version'), 'Show the version']]),
    `See ${cyan('mochi pkg <COMMAND> --help')} for a command's own flags and examples.`,
  ];
}

function verbHelp(name: string, verbs: readonly Verb[]): (string | undefined)[] {
  const verb = verbs.find((candidate) => candidate.name === name);
  const inputs = Object.entries(verb?.inputs ?? {});
  const positional = inputs.map(([, input]) => input).filter((input) => !isFlag(input));
  const flags = {
    ...Object.fromEntries(inputs.filter(([, input]) => isFlag(input))),
    ...(verb?.changesFiles ? dryRunFlag : {}),
  };
  const usage = verb ? ['[FLAGS]', ...positional.map(argumentLabel)].join(' ') : '<COMMAND> [FLAGS]';
  return [
    verb?.summary,
    `${bold('Usage:')} mochi pkg ${name} ${usage}`,
    verb?.details,
    section('Commands', verbRows(subVerbsOf(name, verbs))),
    section(
      'Arguments',
      positional.map((input) => [cyan(argumentLabel(input)), input.help]),
    ),
    section('Flags', flagRows(flags)),
    section(
      'Examples',
      (verb?.examples ?? []).map((example) => [`${dim('$')} mochi pkg ${example}`]),
    ),
    section('Global flags', flagRows(globalFlags)),
  ];
}

function section(heading: string, rows: readonly (readonly string[])[]): string {
  return rows.length === 0 ? '' : [bold(`${heading}:`), ...columns(rows).map((line) => `  ${line}`)].join('\n');
}

function verbRows(verbs: readonly Verb[]): string[][] {
  return verbs.map(({ name, summary }) => [cyan(name), summary]);
}

function flagRows(flags: Inputs): string[][] {
  return Object.entries(flags).map(([key, { form, short, placeholder, help }]) => {
    const value = form === 'switch' ? '' : form === 'option' ? ` ${placeholder}` : `[=${placeholder}]`;
    return [cyan(`${short ? `-${short},` : '   '} ${flagName(key)}`) + value, help];
  });
}

function argumentLabel({ form, placeholder, required }: Input): string {
  if (form === 'pass-through') return `[-- ${placeholder}...]`;
  return (required ? `<${placeholder}>` : `[${placeholder}]`) + (form === 'arguments' ? '...' : '');
}
