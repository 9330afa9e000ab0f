import * as v from 'valibot';

/** Nothing for text that is not JSON of this shape. */
export function tryParseJson<Schema extends v.GenericSchema>(
  text: string | Buffer | undefined,
  schema: Schema,
): v.InferOutput<Schema> | undefined {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text?.toString());
  return parsed.success ? parsed.output : undefined;
}
