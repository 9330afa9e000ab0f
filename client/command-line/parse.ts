import { usageError } from '../../protocol/failure';
import { didYouMean } from '../../protocol/nearest';
import { findVerb, nextWords, oneOf, refuseUnknownVerb } from './find-verb';
import { flagNamed, flagsOf, habitOf, looksLikeFlag, splitFlag } from './flags';
import { dryRunFlag, type GlobalFlags, globalFlags, memberFlags, oneMemberFlag } from './global-flags';
import { flagName, type Input, type Inputs, isFlag } from './inputs';
import type { Verb } from './verb';

export type Command =
  | { readonly kind: 'version' }
  /** The topic is a verb, a first word that sub-verbs share, or empty. */
  | { readonly kind: 'help'; readonly topic: string; readonly listsAll?: boolean }
  | {
      readonly kind: 'verb';
      readonly verb: Verb;
      readonly input: Record<string, unknown>;
      readonly flags: GlobalFlags;
    };

type Given = Map<Input, string[]>;

export function parseCommandLine(words: readonly string[], verbs: readonly Verb[]): Command {
  const search = findVerb(words, verbs);
  const { name, verb, rest, argument, typed } = search;
  const has = (...flags: string[]): boolean => beforeDashes(rest).some((word) => flags.includes(word));
  if (name === '' && argument === 'help') {
    return parseCommandLine(['--help', ...rest.toSpliced(rest.indexOf('help'), 1)], verbs);
  }
  if (name === '' && argument === undefined && (has('--version', '-V') || rest.join() === '-v')) {
    return { kind: 'version' };
  }
  refuseUnknownVerb(search, verbs);
  if (has('--help', '-h')) return { kind: 'help', topic: name, listsAll: has('--all', '--verbose', '-v') };
  if (name === '') {
    if (has('--list')) return { kind: 'help', topic: '', listsAll: true };
    scan(rest, undefined);
    return { kind: 'help', topic: '' };
  }
  if (!verb) throw usageError(`\`mochi pkg ${name}\` needs a command`, oneOf(nextWords(name, verbs)));
  // In pnpm and npm, installing a named package adds it.
  if ((typed === 'i' || typed === 'install') && argument !== undefined) {
    return parseCommandLine(['add', '--fetch', ...rest], verbs);
  }

  const scanned = scan(rest, verb);
  if ('respelled' in scanned) return parseCommandLine(scanned.respelled, verbs);
  const { given, positional, passed } = scanned;
  const command = commandOf(verb);
  assignArguments(given, Object.values(verb.inputs ?? {}), positional, passed, command);
  const shared = { ...globalFlags, ...dryRunFlag, ...memberFlags, ...(verb.members === 'one' && oneMemberFlag) };
  const input = read(verb.inputs ?? {}, given, command);
  // There, depth 0 is the direct dependencies; for `tree`, as in cargo and uv, it is the project alone.
  if ((typed === 'ls' || typed === 'list') && input.depth === 0) input.depth = 1;
  return { kind: 'verb', verb, input, flags: read(shared, given, command) as GlobalFlags };
}

/** What follows `--` is never a flag of ours. */
export function beforeDashes(words: readonly string[]): readonly string[] {
  return words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
}

type Scanned = { given: Given; positional: string[]; passed: string[] } | { respelled: string[] };

function scan(words: readonly string[], verb: Verb | undefined): Scanned {
  const flags = flagsOf(verb);
  const given: Given = new Map();
  const positional: string[] = [];
  const queue = [...words];
  for (let word = queue.shift(); word !== undefined && word !== '--'; word = queue.shift()) {
    if (!looksLikeFlag(word)) {
      positional.push(word);
      continue;
    }
    const before = words.slice(0, Math.max(0, words.length - queue.length - 1));
    let { name, attached } = splitFlag(word);
    const { habit, withValue } = habitOf(flags, name, attached ?? queue[0], verb?.name ?? 'help') ?? {};
    if (habit && 'advice' in habit) throw usageError(`\`${commandOf(verb)}\` has no flag \`${name}\``, habit.advice);
    if (habit && 'becomes' in habit) {
      return { respelled: [...habit.becomes.split(' '), ...before, ...(attached ? [attached] : []), ...queue] };
    }
    if (withValue && attached === undefined) queue.shift();
    if (withValue) attached = undefined;

    const input = habit?.means === '' ? ignoredSwitch : flagNamed(flags, habit?.means ?? name);
    if (!input) throw unknownFlag(name, flags, commandOf(verb));
    if (!word.startsWith('--') && input.form === 'switch' && attached) {
      queue.unshift(`-${attached}`);
      attached = undefined;
    }
    const value = flagValue(name, input, attached, queue);
    given.set(input, [...(given.get(input) ?? []), habit?.isFolder ? `${value}/` : value]);
  }
  return { given, positional, passed: queue };
}

const ignoredSwitch: Input = { form: 'switch', help: '', read() {} };

function commandOf(verb: Verb | undefined): string {
  return verb ? `mochi pkg ${verb.name}` : 'mochi pkg';
}

function unknownFlag(name: string, flags: Inputs, command: string): Error {
  const longNames = name.startsWith('--') ? Object.keys(flags).map(flagName) : [];
  const hint = didYouMean(name, longNames, `see \`${command} --help\``);
  return usageError(`\`${command}\` has no flag \`${name}\``, hint);
}

function flagValue(name: string, input: Input, attached: string | undefined, queue: string[]): string {
  if (input.form === 'switch' && attached !== undefined)
    throw usageError(`\`${name}\` takes no value`, `write \`${name}\` alone`);
  if (input.form !== 'option' && attached === undefined) return '';
  const value = attached ?? (/^-\D/.test(queue[0] ?? '') ? undefined : queue.shift());
  // An empty `--accept=$UNSET` must not come to mean all.
  if (value === undefined || (value === '' && input.form === 'optional-option')) {
    throw usageError(`\`${name}\` needs a value`, `write \`${name}=${input.placeholder}\``);
  }
  return value;
}

function assignArguments(
  given: Given,
  inputs: readonly Input[],
  positional: string[],
  passed: string[],
  command: string,
): void {
  const passThrough = inputs.find(({ form }) => form === 'pass-through');
  if (passThrough) given.set(passThrough, passed);
  const left = passThrough ? positional : [...positional, ...passed];
  for (const input of inputs) {
    if (input.form === 'argument') given.set(input, left.splice(0, 1));
    if (input.form === 'arguments') given.set(input, left.splice(0));
  }
  if (left.length > 0) {
    const hint = passThrough ? 'put arguments for the program after `--`' : `see \`${command} --help\``;
    throw usageError(`\`${command}\` did not expect \`${left[0]}\``, hint);
  }
}

function read(inputs: Inputs, given: Given, command: string): Record<string, unknown> {
  const values = Object.entries(inputs).map(([key, input]) => {
    const texts = given.get(input) ?? [];
    const label = isFlag(input) ? flagName(key) : `<${input.placeholder}>`;
    if (input.required && texts.length === 0)
      throw usageError(`\`${command}\` needs \`${label}\``, `see \`${command} --help\``);
    return [key, input.read(texts, label)];
  });
  return Object.fromEntries(values);
}
