import * as v from 'valibot';
import { ProblemError } from '../../../protocol/problem';
import { groupBy } from '../model/collections';
import { textOf } from '../model/decode-text';
import { jsonNestsTooDeeply } from '../model/nesting';
import { isAdvisoryId } from './advisory';

/** What a feed's `index.jsonl` says of one advisory. */
export interface Listing {
  readonly id: string;
  /** Absent where a line does not say, so that it may be about any package. */
  readonly packages?: readonly string[];
  /** The SHA-256 of its file, in lowercase hex. */
  readonly sha256?: string;
}

export const feedIndexName = 'index.jsonl';

/** From the feed's own folder or URL. */
export function advisoryPath(id: string): string {
  return `by-id/${id}.yaml`;
}

const lineSchema = v.pipe(
  v.string(),
  v.check((line) => !jsonNestsTooDeeply(line)),
  v.parseJson(),
  v.object({
    id: v.pipe(v.string(), v.check(isAdvisoryId)),
    package: v.nullish(v.string()),
    sha: v.nullish(v.string()),
  }),
);

/** An id may have a line for each of its packages, or for each revision, of which the last counts. */
export function parseFeedIndex(bytes: Uint8Array, origin: string): Listing[] {
  const refuse = (fault: string): never => {
    const hint = 'each line is a JSON object such as `{"id": "MCHI-2026-0001"}`: tell whoever runs the feed';
    throw new ProblemError({ code: 'M057_ADV_E003', message: `${fault} \`${origin}\` is malformed`, hint });
  };
  const lines = (textOf(bytes) ?? refuse('the encoding of')).split('\n').flatMap((line, index) => {
    if (line.trim() === '') return [];
    const parsed = v.safeParse(lineSchema, line);
    return parsed.success ? parsed.output : refuse(`line ${index + 1} of`);
  });
  return Array.from(
    groupBy(lines, ({ id }) => id),
    ([id, group]) => {
      const packages = group.flatMap((line) => line.package ?? []);
      const sha256 =
        group
          .at(-1)
          ?.sha?.toLowerCase()
          .replace(/^sha-?256:/, '') || undefined;
      return { id, packages: packages.length === group.length ? packages : undefined, sha256 };
    },
  );
}
