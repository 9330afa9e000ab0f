import { usageError } from '../../protocol/failure';
import { didYouMean, nearest } from '../../protocol/nearest';
import { dryRunFlag, type GlobalFlags, globalFlags } from './global-flags';
import { flagName, type Input, type Inputs, isFlag } from './inputs';
import type { Verb } from './verb';

export type Command =
  | { readonly kind: 'version' }
  /** The topic is a verb, a first word that sub-verbs share, or empty. */
  | { readonly kind: 'help'; readonly topic: string }
  | {
      readonly kind: 'verb';
      readonly verb: Verb;
      readonly input: Record<string, unknown>;
      readonly flags: GlobalFlags;
    };

type Given = Map<Input, string[]>;

export function parseCommandLine(words: readonly string[], verbs: readonly Verb[]): Command {
  const rest = [...words];
  const first = takeName(rest);
  if (first === undefined) {
    if (rest.includes('--version') || rest.includes('-V')) return { kind: 'version' };
    scan(rest, globalFlags, 'mochi pkg');
    return { kind: 'help', topic: '' };
  }
  if (first === 'help') return parseCommandLine([...rest, '--help'], verbs);
  const wantsHelp = beforeDashes(rest).some((word) => word === '--help' || word === '-h');
  const { name, verb } = findVerb(first, rest, verbs);
  if (wantsHelp) return { kind: 'help', topic: verb?.name ?? name };
  if (!verb) throw usageError(`\`mochi pkg ${name}\` needs a command`, oneOf(nextWords(name, verbs)));

  const command = `mochi pkg ${verb.name}`;
  const inputs = verb.inputs ?? {};
  const { given, positional, passed } = scan(rest, flagsOf(verb), command);
  assignArguments(given, Object.values(inputs), positional, passed, command);
  const flags = read({ ...globalFlags, ...dryRunFlag }, given, command) as GlobalFlags;
  return { kind: 'verb', verb, input: read(inputs, given, command), flags };
}

/** What follows `--` is never a flag of ours. */
export function beforeDashes(words: readonly string[]): readonly string[] {
  return words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
}

export function subVerbsOf(name: string, verbs: readonly Verb[]): Verb[] {
  return verbs.filter((verb) => verb.name.startsWith(`${name} `));
}

export function flagsOf(verb: Verb): Inputs {
  const own = Object.entries(verb.inputs ?? {}).filter(([, input]) => isFlag(input));
  return { ...globalFlags, ...(verb.changesFiles ? dryRunFlag : {}), ...Object.fromEntries(own) };
}

/** Where the next word of the verb's name is. Global flags may come before it. */
function nameIndex(words: readonly string[]): number {
  const takesValue = /^(-[qv]*C|--directory|--registry|--trace)$/;
  for (let index = 0; index < beforeDashes(words).length; index++) {
    const word = words[index] ?? '';
    if (!word.startsWith('-')) return index;
    if (takesValue.test(word)) index++;
  }
  return -1;
}

function takeName(words: string[]): string | undefined {
  const index = nameIndex(words);
  return index < 0 ? undefined : words.splice(index, 1)[0];
}

/** Takes words for as long as some verb's name goes on with them. Only a name that is a verb's comes back with one. */
function findVerb(name: string, rest: string[], verbs: readonly Verb[]): { name: string; verb?: Verb } {
  const named = (text: string): Verb | undefined =>
    verbs.find((verb) => verb.name === text || verb.aliases?.includes(text));
  const verb = named(name);
  const following = name === '' ? [] : nextWords(name, verbs);
  if (!verb && following.length === 0) {
    const elsewhere = verbs.find((other) => other.name.endsWith(` ${name}`))?.name;
    const suggestion = nearest(name, nextWords('', verbs)) ?? elsewhere;
    throw usageError(
      `unknown command \`${name}\``,
      suggestion ? `did you mean \`${suggestion}\`?` : 'see `mochi pkg --help`',
    );
  }
  const word = rest[nameIndex(rest)];
  if (word === undefined || following.length === 0) return { name, verb };
  if (following.includes(word) || named(`${name} ${word}`)) return findVerb(`${name} ${takeName(rest)}`, rest, verbs);
  const takesArguments = Object.values(verb?.inputs ?? {}).some((input) => !isFlag(input));
  if (verb && (takesArguments || word !== rest[0])) return { name, verb };
  throw usageError(`unknown command \`${name} ${word}\``, didYouMean(word, following, oneOf(following)));
}

/** The words that can follow the start of a verb's name, or with `''` begin one. */
export function nextWords(name: string, verbs: readonly Verb[]): string[] {
  const longer = name === '' ? verbs : subVerbsOf(name, verbs);
  return [...new Set(longer.map((verb) => verb.name.slice(name.length).trimStart().replace(/ .*/, '')))];
}

function oneOf(words: readonly string[]): string {
  return `it is one of ${words.map((word) => `\`${word}\``).join(', ')}`;
}

function scan(
  words: readonly string[],
  flags: Inputs,
  command: string,
): { given: Given; positional: string[]; passed: string[] } {
  const known = new Map<string, Input>();
  for (const [key, input] of Object.entries(flags)) {
    known.set(flagName(key), input);
    if (input.short) known.set(`-${input.short}`, input);
  }
  const given: Given = new Map();
  const positional: string[] = [];
  const queue = [...words];
  for (let word = queue.shift(); word !== undefined && word !== '--'; word = queue.shift()) {
    if (!/^-./.test(word)) {
      positional.push(word);
      continue;
    }
    const isLong = word.startsWith('--');
    const name = isLong ? word.replace(/=.*/s, '') : word.slice(0, 2);
    const input = known.get(name);
    if (!input) {
      const longNames = isLong ? [...known.keys()].filter((key) => key.length > 2) : [];
      throw usageError(
        `\`${command}\` has no flag \`${name}\``,
        didYouMean(name, longNames, `see \`${command} --help\``),
      );
    }
    let attached = word.length > name.length ? word.slice(name.length).replace(/^=/, '') : undefined;
    if (!isLong && input.form === 'switch' && attached) {
      queue.unshift(`-${attached}`);
      attached = undefined;
    }
    given.set(input, [...(given.get(input) ?? []), flagValue(name, input, attached, queue)]);
  }
  return { given, positional, passed: queue };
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
