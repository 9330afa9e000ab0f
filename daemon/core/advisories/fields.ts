// What both formats of advisory read alike. Every scalar arrives as a string, so `1.10` stays what its author wrote.

import type { Field } from '../manifest/field';
import { isPackageName, nameHint } from '../model/name';
import type { Bound, Range } from '../model/range';
import { formatRange } from '../model/range-text';
import { isAdvisoryId } from './advisory';

export const code = 'M057_ADV_E003';

export function fail(field: Field, message: string, hint: string): undefined {
  return field.fail(code, message, hint);
}

function requiredText(field: Field, example: string): string | undefined {
  if (field.isPresent) return field.string();
  return fail(field, `\`${field.key}\` is missing`, `add it, as in \`${field.key}: ${example}\``);
}

/** A single value stands for a list of one. */
export function oneOrMany(field: Field): Field[] {
  if (Array.isArray(field.value)) return field.elements().filter(({ isPresent }) => isPresent);
  return field.isPresent ? [field] : [];
}

export function readId(field: Field): string {
  const id = requiredText(field, 'MCHI-2026-0001') ?? '';
  if (!isAdvisoryId(id)) fail(field, `\`${id}\` is not an advisory id`, 'use letters, digits, `-`, `_` and `.`');
  return id;
}

/** A misspelt name would match nothing, and so pass for good news. */
export function readPackageName(field: Field): string {
  const name = requiredText(field, '"@scope/name"') ?? '';
  if (!isPackageName(name)) fail(field, `\`${name}\` is not a package name`, nameHint(name));
  return name;
}

export function readTexts(field: Field): string[] {
  return oneOrMany(field).flatMap((each) => each.string() ?? []);
}

export function readReferences(field: Field): string[] {
  return oneOrMany(field)
    .flatMap((each) => (typeof each.value === 'string' ? each : each.get('url')).string() ?? [])
    .filter((url) => /^https?:\/\/\S+$/i.test(url) && URL.canParse(url));
}

export function readTime(field: Field): number | undefined {
  const text = field.string();
  if (text === undefined) return undefined;
  // Without a zone, `Date` would take the time for this machine's.
  const time = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text.replace(/[T ](\d\d:[\d:.]+)$/, 'T$1Z')) : Number.NaN;
  return Number.isNaN(time) ? fail(field, `\`${text}\` is not a date`, 'write one such as `2026-09-01`') : time;
}

/** `true`, `false`, or the date on which it became true. */
export function readSwitch(field: Field): boolean {
  const text = field.string();
  if (text === undefined || /^(false|no)$/i.test(text)) return false;
  return /^(true|yes)$/i.test(text) || readTime(field) !== undefined;
}

export function rangeBetween(lower: Bound | undefined, upper: Bound | undefined): Range {
  const bounds = { lower, upper, namesPrerelease: false };
  return { ...bounds, text: formatRange(bounds) };
}
