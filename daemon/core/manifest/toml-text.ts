import { isTable, keyText } from './field';

export type TomlValue = string | number | boolean | readonly TomlValue[] | TomlEntries;

/** A key whose value is `undefined` is left out. */
export interface TomlEntries {
  readonly [key: string]: TomlValue | undefined;
}

/** A value on one line, as people write it in a manifest. */
export function tomlText(value: TomlValue): string {
  if (Array.isArray(value)) return `[${value.map(tomlText).join(', ')}]`;
  // JSON's escapes are TOML's, except that TOML also forbids a bare DEL.
  if (!isTable(value)) return JSON.stringify(value).replaceAll('\x7f', '\\u007f');
  const pairs = definedEntries(value as TomlEntries).map(([key, inner]) => `${keyText([key])} = ${tomlText(inner)}`);
  return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
}

export function definedEntries(table: TomlEntries): [string, TomlValue][] {
  return Object.entries(table).filter((entry): entry is [string, TomlValue] => entry[1] !== undefined);
}
