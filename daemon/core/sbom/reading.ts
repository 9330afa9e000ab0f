import * as v from 'valibot';
import type { SbomFormat } from '../../../protocol/audit/sbom';
import type { Sbom } from './sbom';

export interface Reading {
  readonly format: SbomFormat;
  /** As it was written. */
  readonly document: object;
  readonly sbom: Sbom;
  /** The kinds of data in the document that an `Sbom` has no place for. */
  readonly leftOut: readonly string[];
}

/** What is wrong with a document, as a phrase. Whoever knows the file makes a problem of it. */
export class DocumentFault extends Error {}

export const epoch = '1970-01-01T00:00:00Z';

export const time = v.pipe(
  v.string(),
  v.check((text) => /^\d{4}-\d\d-\d\dT/.test(text) && !Number.isNaN(Date.parse(text)), 'expected an RFC 3339 time'),
);

export function listOf<Item extends v.GenericSchema>(item: Item): v.OptionalSchema<v.ArraySchema<Item, undefined>, []> {
  return v.optional(v.array(item), []);
}

export function checked<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  where: string,
): v.InferOutput<Schema> {
  const parsed = v.safeParse(schema, value, { abortEarly: true });
  if (parsed.success) return parsed.output;
  const [issue] = parsed.issues;
  const path = [where, v.getDotPath(issue)].filter(Boolean).join('.');
  const isAbsent = issue.input === undefined;
  throw new DocumentFault(`\`${path}\` ${isAbsent ? 'is missing' : `is wrong: ${lowerFirst(issue.message)}`}`);
}

export function otherKeys(value: object, { entries }: { entries: object }): string[] {
  return Object.keys(value).filter((key) => !Object.hasOwn(entries, key));
}

function lowerFirst(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}
