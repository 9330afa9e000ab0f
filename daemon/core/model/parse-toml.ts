import { parse, TomlError } from 'smol-toml';
import { maxNesting } from './nesting';

/** Reads all that is valid TOML, also what JavaScript has no room for: 64-bit integers, and a leap second. */
export function parseToml(text: string): Record<string, unknown> {
  try {
    return parse(text, { maxDepth: maxNesting, integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError && error.message.includes('invalid date'))) throw error;
    const withoutLeaps = text.replace(/(?<=(?:[=[,]\s*|\d[Tt ])\d\d:\d\d:)60(?=[\sZz.,+\]}#-]|$)/g, '59');
    if (withoutLeaps === text) throw error;
    return parseToml(withoutLeaps);
  }
}
