// What a verb takes from the command line. A flag is named after its key: `allFeatures` is `--all-features`.

import { usageError } from '../../protocol/failure';
import { didYouMean } from '../../protocol/nearest';

export interface Input<Value = unknown> {
  readonly form: 'argument' | 'arguments' | 'pass-through' | 'switch' | 'option' | 'optional-option';
  readonly help: string;
  /** How `--help` shows the value. */
  readonly placeholder?: string;
  readonly required?: boolean;
  /** One letter. */
  readonly short?: string;
  /** What a shell may complete it to: one of these, or a package that the project depends on. */
  readonly choices?: readonly string[];
  readonly namesDependency?: boolean;
  /** Makes the value from each text that was given, which is empty for a flag on its own. */
  read(given: readonly string[], label: string): Value;
}

export type Inputs = Readonly<Record<string, Input>>;
export type ValuesOf<I extends Inputs> = { -readonly [Key in keyof I]: ReturnType<I[Key]['read']> };

export function argument(placeholder: string, help: string): Input<string> {
  return { form: 'argument', placeholder, help, required: true, read: ([text = '']) => text };
}

export function optionalArgument(placeholder: string, help: string): Input<string | undefined> {
  return { form: 'argument', placeholder, help, read: ([text]) => text };
}

/** All the remaining arguments. */
export function manyArguments(placeholder: string, help: string, { required = false } = {}): Input<string[]> {
  return { form: 'arguments', placeholder, help, required, read: (given) => [...given] };
}

/** Whatever follows `--`, for another program. */
export function passThrough(placeholder: string, help: string): Input<string[]> {
  return { form: 'pass-through', placeholder, help, read: (given) => [...given] };
}

export function toggle(help: string, short?: string): Input<boolean> {
  return { form: 'switch', help, short, read: (given) => given.length > 0 };
}

/** The last one given wins. */
export function option(placeholder: string, help: string, short?: string): Input<string | undefined> {
  return { form: 'option', placeholder, help, short, read: (given) => given.at(-1) };
}

/** A place to write that cannot be stdout, where `-` would make a file of that name. */
export function outputOption(placeholder: string, help: string, short?: string): Input<string | undefined> {
  const read = (given: readonly string[], label: string): string | undefined => {
    if (given.at(-1) !== '-') return given.at(-1);
    throw usageError(`\`${label}\` cannot be stdout here`, 'give it a path');
  };
  return { form: 'option', placeholder, help, short, read };
}

export function requiredOption(placeholder: string, help: string, short?: string): Input<string> {
  return { form: 'option', placeholder, help, short, required: true, read: (given) => given.at(-1) ?? '' };
}

/** A whole number from 0 up. */
export function integerOption(placeholder: string, help: string, short?: string): Input<number | undefined> {
  const read = (given: readonly string[], label: string): number | undefined => {
    const text = given.at(-1);
    if (text === undefined) return undefined;
    if (/^\d{1,15}$/.test(text)) return Number(text);
    throw usageError(`\`${label}\` takes a whole number, not \`${text}\``, `write it like \`${label} 2\``);
  };
  return { form: 'option', placeholder, help, short, read };
}

export function choiceOption<const Choice extends string>(
  placeholder: string,
  choices: readonly Choice[],
  help: string,
): Input<Choice | undefined> {
  const read = (given: readonly string[], label: string): Choice | undefined => {
    const text = given.at(-1);
    const choice = choices.find((known) => known === text);
    if (text === undefined || choice !== undefined) return choice;
    throw usageError(
      `\`${label}\` cannot be \`${text}\``,
      didYouMean(text, choices, `it is one of ${choices.join(', ')}`),
    );
  };
  return { form: 'option', placeholder, help: `${help} (${choices.join(', ')})`, choices, read };
}

export function choiceArgument<const Choice extends string>(
  placeholder: string,
  choices: readonly Choice[],
  help: string,
): Input<Choice> {
  return { ...choiceOption(placeholder, choices, help), form: 'argument', required: true } as Input<Choice>;
}

export function namingDependency<Value>(input: Input<Value>): Input<Value> {
  return { ...input, namesDependency: true };
}

/** `--features a,b --features c`. */
export function listOption(placeholder: string, help: string, short?: string): Input<string[]> {
  return { form: 'option', placeholder, help, short, read: splitList };
}

/** Like a list, for values that may hold commas. */
export function repeatedOption(placeholder: string, help: string, short?: string): Input<string[]> {
  return { form: 'option', placeholder, help, short, read: (given) => [...given] };
}

/** `--accept` alone gives `true`, `--accept=a,b` gives the list, and neither gives `false`. */
export function allOrListOption(placeholder: string, help: string): Input<boolean | string[]> {
  const read = (given: readonly string[]): boolean | string[] =>
    given.length > 0 && (given.includes('') || splitList(given));
  return { form: 'optional-option', placeholder, help, read };
}

export function isFlag({ form }: Input): boolean {
  return form === 'switch' || form === 'option' || form === 'optional-option';
}

export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function splitList(given: readonly string[]): string[] {
  return given.flatMap((text) => text.split(/[\s,]+/)).filter((item) => item !== '');
}
