import { columns } from '../output/columns';
import { bold, cyan, dim } from '../output/paint';
import { subVerbsOf } from './find-verb';
import { ownFlagsOf } from './flags';
import { globalFlags } from './global-flags';
import { flagName, type Input, type Inputs, isFlag } from './inputs';
import type { Verb } from './verb';

/** Verbs under the headings that the main help shows. */
export type VerbTable = Readonly<Record<string, readonly Verb[]>>;

/** The overview explains these, and only names the rest, so that it fits a screen. */
const everydayVerbs = ['new', 'add', 'remove', 'fetch', 'lock', 'update', 'upgrade', 'outdated', 'tree', 'why', 'run'];

export function helpText(topic: string, table: VerbTable, listsAll = false): string {
  const sections = topic === '' ? overview(table, listsAll) : verbHelp(topic, Object.values(table).flat());
  return sections.filter((text) => text).join('\n\n');
}

function overview(table: VerbTable, listsAll: boolean): string[] {
  const commands = listsAll
    ? Object.entries(table).map(([heading, verbs]) => section(heading, verbRows(verbs)))
    : foldedCommands(table);
  return [
    `${bold('Usage:')} mochi pkg <COMMAND> [FLAGS]`,
    ...commands,
    section('Global flags', [...flagRows(globalFlags), [cyan('-V, --version'), 'Show the version']]),
    `${cyan('mochi pkg <COMMAND> --help')} has its flags and examples; ${cyan('mochi pkg help --all')} explains every command.`,
  ];
}

function foldedCommands(table: VerbTable): string[] {
  const all = Object.values(table).flat();
  const everyday = everydayVerbs.flatMap((name) => all.filter((verb) => verb.name === name));
  const shown = new Set(everyday.map(({ name }) => name));
  const firstWordOf = ({ name }: Verb): string => name.replace(/ .*/, '');
  // A word that starts several verbs is shown once, where the verb of that very name is, if there is one.
  const standsForItsWord = (verb: Verb): boolean =>
    verb ===
    (all.find(({ name }) => name === firstWordOf(verb)) ??
      all.find((other) => firstWordOf(other) === firstWordOf(verb)));
  const others = Object.entries(table).flatMap(([heading, verbs]) => {
    const words = verbs
      .filter(standsForItsWord)
      .map(firstWordOf)
      .filter((word) => !shown.has(word));
    return words.length > 0 ? [[heading, words.map(cyan).join(', ')]] : [];
  });
  return [section('Commands', verbRows(everyday)), section('More commands', others)];
}

function verbHelp(name: string, verbs: readonly Verb[]): (string | undefined)[] {
  const verb = verbs.find((candidate) => candidate.name === name);
  const positional = Object.values(verb?.inputs ?? {}).filter((input) => !isFlag(input));
  const usage = verb ? ['[FLAGS]', ...positional.map(argumentLabel)].join(' ') : '<COMMAND> [FLAGS]';
  return [
    verb?.summary,
    `${bold('Usage:')} mochi pkg ${name} ${usage}`,
    verb?.details?.replace(/(?=.{101})(.{1,100}) /g, '$1\n'),
    section('Commands', verbRows(subVerbsOf(name, verbs))),
    section(
      'Arguments',
      positional.map((input) => [cyan(argumentLabel(input)), input.help]),
    ),
    section('Flags', flagRows(verb ? ownFlagsOf(verb) : {})),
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
  return Object.entries(flags).map(([key, flag]) => [
    cyan(`${flag.short ? `-${flag.short},` : '   '} ${flagName(key)}`) + valueLabel(flag),
    flag.help,
  ]);
}

/** What follows a flag's name. */
export function valueLabel({ form, placeholder }: Input): string {
  return form === 'switch' ? '' : form === 'option' ? ` ${placeholder}` : `[=${placeholder}]`;
}

export function argumentLabel({ form, placeholder, required }: Input): string {
  if (form === 'pass-through') return `[-- ${placeholder}...]`;
  return (required ? `<${placeholder}>` : `[${placeholder}]`) + (form === 'arguments' ? '...' : '');
}
