import type * as v from 'valibot';
import { nearest } from '../../../protocol/nearest';

export interface UnknownKey {
  /** The keys of the tables that it is in. */
  readonly within: readonly string[];
  readonly key: string;
  readonly known: readonly string[];
  /** The known key that it most likely stands for. */
  readonly meant?: string;
}

/** Valibot's optional, object, array and record schemas, by the field that each has. */
interface Nesting {
  readonly wrapped?: v.GenericSchema;
  readonly entries?: Readonly<Record<string, v.GenericSchema>>;
  readonly item?: v.GenericSchema;
  readonly value?: v.GenericSchema;
}

/** The keys that checking a value against the schema would drop without a word. */
export function unknownKeysIn(value: unknown, schema: v.GenericSchema, within: readonly string[] = []): UnknownKey[] {
  const { wrapped, entries, item, value: ofEveryKey } = schema as Nesting;
  if (wrapped) return unknownKeysIn(value, wrapped, within);
  if (Array.isArray(value)) return item ? value.flatMap((each) => unknownKeysIn(each, item, within)) : [];
  if (typeof value !== 'object' || value === null || !(entries || ofEveryKey)) return [];
  const known = Object.keys(entries ?? {});
  return Object.entries(value).flatMap(([key, inner]) => {
    const innerSchema = known.includes(key) ? entries?.[key] : ofEveryKey;
    if (innerSchema) return unknownKeysIn(inner, innerSchema, [...within, key]);
    return { within, key, known, meant: nearest(key, known) };
  });
}

/** Each key that the schema has a place for, with the tables that lead there. */
export function keyPathsOf(schema: v.GenericSchema): string[][] {
  const { wrapped, entries = {}, item, value } = schema as Nesting;
  const inner = wrapped ?? item ?? value;
  if (inner) return keyPathsOf(inner);
  return Object.entries(entries).flatMap(([key, each]) => [[key], ...keyPathsOf(each).map((path) => [key, ...path])]);
}
