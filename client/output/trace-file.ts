import { closeSync, openSync, writeFileSync } from 'node:fs';
import { type OutputKind, refuseToReplaceOther } from '../../protocol/output-file';
import { ProblemError } from '../../protocol/problem';
import { type Span, traceClock } from '../../protocol/trace';

const processes = ['mochi pkg', 'mochid'] as const;
const traceKind: OutputKind = {
  flag: '--trace',
  noun: 'trace',
  recognises: (head) => head.toString().startsWith('{"traceEvents"'),
};

/** A command's spans in Chrome's trace event format, with times from the start of the process. */
export class TraceFile {
  readonly #spans: Record<(typeof processes)[number], Span[]> = { 'mochi pkg': [], mochid: [] };
  readonly #origin = traceClock() - Math.round(process.uptime() * 1e6);
  readonly #descriptor: number;

  /** The file is opened at once, so that a wrong path fails the command before it has changed anything. */
  constructor(private readonly path: string) {
    refuseToReplaceOther(path, path, traceKind);
    this.#descriptor = this.#writing(() => openSync(path, 'w'));
    this.add('mochi pkg', [{ name: 'client.start', start: this.#origin, end: traceClock() }]);
  }

  add(source: (typeof processes)[number], spans: readonly Span[]): void {
    for (const span of spans) this.#spans[source].push(span);
  }

  close(): void {
    const traceEvents = processes.flatMap((name, index) => [
      { ph: 'M', name: 'process_name', pid: index + 1, args: { name } },
      ...onTracks(this.#spans[name]).map(({ name, subject, start, end, track }) => ({
        ph: 'X',
        name,
        cat: name.split('.')[0],
        pid: index + 1,
        tid: track + 1,
        ts: start - this.#origin,
        dur: end - start,
        args: { subject },
      })),
    ]);
    this.#writing(() => writeFileSync(this.#descriptor, `${JSON.stringify({ traceEvents })}\n`));
    closeSync(this.#descriptor);
  }

  #writing<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw new ProblemError({
        code: 'M057_IO_E002',
        message: `cannot write the trace to \`${this.path}\`: ${/^\w+: ([^,]*)/.exec((error as Error).message)?.[1]}`,
        hint: 'check the path after `--trace`',
      });
    }
  }
}

/** A viewer needs the spans of one track to nest. Work on one subject stays together, and work beside it moves down. */
function onTracks(spans: readonly Span[]): (Span & { track: number })[] {
  const tracks: Span[][] = [];
  return spans
    .toSorted((a, b) => a.start - b.start || b.end - a.end)
    .map((span) => {
      for (const open of tracks) while ((open.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= span.start) open.pop();
      const fitsUnder = (subject?: string): number =>
        tracks.findIndex((open) => open.at(-1)?.subject === subject && (open.at(-1) ?? span).end >= span.end);
      const track = [fitsUnder(span.subject), fitsUnder()].find((index) => index >= 0) ?? tracks.length;
      tracks[track] = [...(tracks[track] ?? []), span];
      return { ...span, track };
    });
}
