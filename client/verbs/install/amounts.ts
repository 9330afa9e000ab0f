import { usageError } from '../../../protocol/failure';
import type { Input } from '../../command-line/inputs';

/** In seconds. */
export function durationOption(help: string): Input<number | undefined> {
  const units = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
  return amountOption('TIME', `${help}, such as 12h or 30d`, '30d', new Map(Object.entries(units)));
}

/** In bytes. `GB` is read as `GiB`, as `limit-gb` is. */
export function sizeOption(help: string): Input<number | undefined> {
  const units = ['', 'k', 'm', 'g', 't'].flatMap((prefix, power) =>
    ['', 'b', 'ib'].map((suffix) => [prefix + suffix, 1024 ** power] as const),
  );
  return amountOption('SIZE', `${help}, such as 500MB`, '2GB', new Map(units));
}

function amountOption(
  placeholder: string,
  help: string,
  example: string,
  units: ReadonlyMap<string, number>,
): Input<number | undefined> {
  const read = (given: readonly string[], label: string): number | undefined => {
    const text = given.at(-1);
    if (text === undefined) return undefined;
    const [, number, unit = '?'] = /^(\d{1,15}(?:\.\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
    const factor = units.get(unit);
    if (factor !== undefined) return Number(number) * factor;
    throw usageError(
      `\`${label}\` takes a number and a unit, not \`${text}\``,
      `write it like \`${label} ${example}\``,
    );
  };
  return { form: 'option', placeholder, help, read };
}
