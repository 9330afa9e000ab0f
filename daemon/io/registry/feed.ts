import * as v from 'valibot';
import { ProblemError } from '../../../protocol/problem';
import { isPackageName, type PackageName } from '../../core/model/name';
import type { PackageIndex } from '../../core/model/release';
import { timestampOf } from './index-line';
import { parseTimestamp } from './line-reader';

/** One publish or yank. */
export interface FeedEvent {
  readonly name: PackageName;
  readonly version: string;
  readonly time: number | undefined;
  /** As it stands in the file, with any keys of later formats. */
  readonly line: string;
}

const eventSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ name: v.pipe(v.string(), v.guard(isPackageName)), v: v.string(), r: v.nullish(v.string()) }),
);

export function parseFeed(bytes: Uint8Array, source: string): FeedEvent[] {
  return new TextDecoder()
    .decode(bytes)
    .split(/\r?\n/)
    .flatMap((line, position) => {
      if (line.trim() === '') return [];
      const event = v.safeParse(eventSchema, line);
      if (!event.success) throw malformed(source, position + 1);
      const { name, v: version, r } = event.output;
      return { name, version, time: r ? parseTimestamp(r) : undefined, line };
    });
}

export function formatFeed(events: readonly FeedEvent[]): string {
  return events.map(({ line }) => `${line}\n`).join('');
}

/** Adds the releases that a feed lacks, as in a folder that was laid out by other means, and keeps the oldest first. */
export function completeFeed(events: readonly FeedEvent[], indexes: readonly PackageIndex[]): readonly FeedEvent[] {
  const told = new Set(events.map(({ name, version }) => `${name} ${version}`));
  const untold = indexes.flatMap(({ name, releases }) =>
    releases
      .filter(({ version }) => !told.has(`${name} ${version.text}`))
      .map(({ version: { text: version }, published: { releasedAt: time } }) => {
        const r = time === undefined ? undefined : timestampOf(time);
        return { name, version, time, line: JSON.stringify({ name, v: version, r, event: 'publish' }) };
      }),
  );
  return untold.length === 0 ? events : [...events, ...untold].sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
}

function malformed(source: string, line: number): ProblemError {
  return new ProblemError({
    code: 'M057_INDEX_E002',
    message: `line ${line} of \`${source}\` is malformed: it must be a JSON object with a package's \`name\` and \`v\``,
    hint: 'fix the line, or tell whoever runs the registry',
  });
}
