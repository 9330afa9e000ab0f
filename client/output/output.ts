import { isAbsolute, relative } from 'node:path';
import type { Caller, OutputStream } from '../../protocol/daemon/caller';
import { isSwitchedOn } from '../../protocol/environment';
import type { Problem } from '../../protocol/problem';
import type { ProgressEvent } from '../../protocol/progress';
import { columns } from './columns';
import { messageLines } from './foreign-text';
import { forTerminal, jsonForTerminal } from './paint';
import { type Invocation, withPasteableCommands } from './pasteable';
import { faultLines, remedyLines, warningText } from './problem-text';
import { ProgressBar } from './progress-bar';

export interface OutputSettings {
  readonly caller: Caller;
  /** Where the user is, which paths are shown from. */
  readonly cwd: string;
  readonly json: boolean;
  readonly quiet: boolean;
  readonly noColor: boolean;
  /** Nothing is folded to fit a screen. */
  readonly verbose?: boolean;
  readonly invocation?: Invocation;
}

/** The only way to the terminal. Text may be painted, and may hold anything: control characters never get through. */
export class Output {
  readonly #stdout: OutputStream;
  readonly #stderr: OutputStream;
  #bar: ProgressBar | undefined;
  #hasPrintedJson = false;
  /** The message of the conflict that was shown while its fixes were still being sought. */
  #explained: string | undefined;

  constructor(private readonly settings: OutputSettings) {
    this.#stdout = settings.caller.stdout;
    this.#stderr = settings.caller.stderr;
  }

  /** What the user asked to see, on stdout. */
  line(text = ''): void {
    this.#print(this.#stdout, text);
  }

  lines(lines: readonly string[]): void {
    if (lines.length > 0) this.line(lines.join('\n'));
  }

  /** A file's text, which a pipe gets byte for byte. */
  file(text: string): void {
    this.#write(this.#stdout, this.#stdout.isTTY ? forTerminal(text, false) : text);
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
    if (!this.settings.quiet) this.#print(this.#stderr, text);
  }

  /** Only the first document is printed, so that stdout always parses. */
  json(document: unknown): void {
    if (!this.#hasPrintedJson) this.#write(this.#stdout, `${jsonForTerminal(document)}\n`);
    this.#hasPrintedJson = true;
  }

  /** Ends a command. */
  failure(problem: Problem): void {
    if (this.settings.json && !this.#hasPrintedJson) this.json({ error: problem });
    else this.problem(problem);
  }

  problem(problem: Problem): void {
    const isExplained = problem.message === this.#explained;
    const { verbose } = this.settings;
    const fault = isExplained ? [] : faultLines(problem, this.path, verbose);
    this.#print(this.#stderr, [...fault, ...remedyLines(problem, verbose)].join('\n'));
  }

  progress(event: ProgressEvent): void {
    if (event.kind === 'conflict' && !this.settings.json) {
      this.#explained = event.problem.message;
      this.#print(this.#stderr, faultLines(event.problem, this.path, this.settings.verbose).join('\n'));
    }
    if (this.settings.quiet) return;
    if (event.kind === 'note') this.note(messageLines(event.message).join('\n  '));
    else if (event.kind === 'warning') this.note(warningText(event.warning, this.path));
    else if (event.kind === 'work' && this.#isTerminal(this.#stderr)) {
      this.#bar ??= new ProgressBar(this.#stderr, this.#usesColor(this.#stderr));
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

  /** Waits until all is written, and gives the exit status, which a result that was lost turns into a failure. */
  async finish(status: number): Promise<number> {
    this.endProgress();
    const code = await this.#stdout.flush();
    // A reader that has seen enough, as `head` does, is no failure.
    const isLost = code !== undefined && code !== 'EPIPE';
    if (isLost) this.problem(cannotWriteStdout(code));
    await this.#stderr.flush();
    return isLost ? 2 : status;
  }

  #print(stream: OutputStream, text: string): void {
    const { invocation = {}, caller } = this.settings;
    const pasteable = withPasteableCommands(text, invocation, caller.env);
    this.#write(stream, `${forTerminal(pasteable, this.#usesColor(stream))}\n`);
  }

  #write(stream: OutputStream, text: string): void {
    this.#bar?.erase();
    stream.write(text);
  }

  #isTerminal(stream: OutputStream): boolean {
    return stream.isTTY && this.settings.caller.env.TERM !== 'dumb';
  }

  #usesColor(stream: OutputStream): boolean {
    const { env } = this.settings.caller;
    if (this.settings.noColor || env.NO_COLOR) return false;
    return isSwitchedOn(env.FORCE_COLOR) ?? (isSwitchedOn(env.CLICOLOR_FORCE) || this.#isTerminal(stream));
  }
}

function cannotWriteStdout(code: string): Problem {
  return {
    code: 'M057_IO_E002',
    message: `cannot write to stdout: ${code === 'ENOSPC' ? 'the disk is full' : code}`,
    hint: 'send the output somewhere else, and run the command again',
  };
}
