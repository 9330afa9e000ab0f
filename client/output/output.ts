import { isAbsolute, relative } from 'node:path';
import { type Environment, isSwitchedOn } from '../../protocol/environment';
import type { Problem } from '../../protocol/problem';
import type { ProgressEvent } from '../../protocol/progress';
import { columns } from './columns';
import { forTerminal, jsonForTerminal } from './paint';
import { faultLines, problemText, remedyLines, warningText } from './problem-text';
import { ProgressBar } from './progress-bar';

export interface OutputSettings {
  readonly env: Environment;
  /** Where the user is, which paths are shown from. */
  readonly cwd: string;
  readonly json: boolean;
  readonly quiet: boolean;
  readonly noColor: boolean;
}

/** The only way to the terminal. Text may be painted, and may hold anything: control characters never get through. */
export class Output {
  readonly #used = new Set<NodeJS.WriteStream>();
  #bar: ProgressBar | undefined;
  #hasPrintedJson = false;
  /** The message of the conflict that was shown while its fixes were still being sought. */
  #explained: string | undefined;

  constructor(private readonly settings: OutputSettings) {}

  /** What the user asked to see, on stdout. */
  line(text = ''): void {
    this.#print(process.stdout, text);
  }

  lines(lines: readonly string[]): void {
    if (lines.length > 0) this.line(lines.join('\n'));
  }

  /** A file's text, which a pipe gets byte for byte. */
  file(text: string): void {
    this.#write(process.stdout, process.stdout.isTTY ? forTerminal(text, false) : text);
  }

  table(rows: readonly (readonly string[])[]): void {
    this.lines(columns(rows));
  }

  /** What a command has done, on stdout unless `--quiet`. */
  summary(text: string): void {
    if (!this.settings.quiet) this.line(text);
  }

  /** An aside, on stderr unless `--quiet`. */
  note(text: string): void {
    if (!this.settings.quiet) this.#print(process.stderr, text);
  }

  /** Only the first document is printed, so that stdout always parses. */
  json(document: unknown): void {
    if (!this.#hasPrintedJson) this.#write(process.stdout, `${jsonForTerminal(document)}\n`);
    this.#hasPrintedJson = true;
  }

  /** Ends a command. */
  failure(problem: Problem): void {
    if (this.settings.json && !this.#hasPrintedJson) this.json({ error: problem });
    else this.problem(problem);
  }

  problem(problem: Problem): void {
    const isExplained = problem.message === this.#explained;
    this.#print(process.stderr, isExplained ? remedyLines(problem).join('\n') : problemText(problem, this.path));
  }

  progress(event: ProgressEvent): void {
    if (event.kind === 'conflict' && !this.settings.json) {
      this.#explained = event.problem.message;
      this.#print(process.stderr, faultLines(event.problem, this.path).join('\n'));
    }
    if (this.settings.quiet) return;
    if (event.kind === 'note') this.note(event.message);
    else if (event.kind === 'warning') this.note(warningText(event.warning, this.path));
    else if (event.kind === 'work' && this.#isTerminal(process.stderr)) {
      this.#bar ??= new ProgressBar(process.stderr, this.#usesColor(process.stderr));
      this.#bar.show(event);
    }
  }

  endProgress(): void {
    this.#bar?.stop();
  }

  /** An absolute path as the user would type it: relative where it is near. */
  readonly path = (absolute: string): string => {
    if (!isAbsolute(absolute)) return absolute;
    const near = relative(this.settings.cwd, absolute) || '.';
    return near.length < absolute.length ? near : absolute;
  };

  async flush(): Promise<void> {
    this.endProgress();
    for (const stream of this.#used) await drained(stream);
  }

  #print(stream: NodeJS.WriteStream, text: string): void {
    this.#write(stream, `${forTerminal(text, this.#usesColor(stream))}\n`);
  }

  #write(stream: NodeJS.WriteStream, text: string): void {
    if (!this.#used.has(stream)) stream.on('error', onWriteError);
    this.#used.add(stream);
    this.#bar?.erase();
    if (stream.writable) stream.write(text);
  }

  #isTerminal(stream: NodeJS.WriteStream): boolean {
    return stream.isTTY === true && this.settings.env.TERM !== 'dumb';
  }

  #usesColor(stream: NodeJS.WriteStream): boolean {
    const { env, noColor } = this.settings;
    if (noColor || env.NO_COLOR) return false;
    return isSwitchedOn(env.FORCE_COLOR) ?? (isSwitchedOn(env.CLICOLOR_FORCE) || this.#isTerminal(stream));
  }
}

export async function drained(stream: NodeJS.WriteStream): Promise<void> {
  if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
}

/** A reader that has seen enough, as `head` does, is no failure. A full disk is. */
function onWriteError({ code }: NodeJS.ErrnoException): void {
  if (code !== 'EPIPE') process.exit(2);
}
