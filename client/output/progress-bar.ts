import type { ProgressEvent } from '../../protocol/progress';
import { cyan, dim, forTerminal } from './paint';

/** Work that ends sooner than this never shows a bar. */
const delayMs = 150;
const redrawMs = 80;
const barCells = 24;
const spinner = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const eraseLine = '\r\x1b[2K';

type Work = Extract<ProgressEvent, { kind: 'work' }>;

export interface Screen {
  readonly columns?: number;
  write(text: string): unknown;
}

/** One line at the bottom of a terminal, redrawn in place. */
export class ProgressBar {
  #work: Work | undefined;
  #timer: NodeJS.Timeout | undefined;
  #frames = 0;
  #isDrawn = false;

  constructor(
    private readonly screen: Screen,
    private readonly useColor: boolean,
  ) {}

  show(work: Work): void {
    this.#work = work;
    this.#timer ??= setTimeout(() => this.#draw(), delayMs).unref();
  }

  /** Makes room for a line of text. The bar comes back below it. */
  erase(): void {
    if (this.#isDrawn) this.screen.write(eraseLine);
    this.#isDrawn = false;
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.erase();
  }

  #draw(): void {
    if (!this.#work) return;
    const { title, done, total } = this.#work;
    const filled = total ? Math.round(Math.min((done ?? 0) / total, 1) * barCells) : 0;
    const counter = total ? ` ${done ?? 0}/${total}` : done ? ` ${done}` : '';
    const bar = total ? ` ${cyan('━'.repeat(filled))}${dim('─'.repeat(barCells - filled))}` : '';
    // A line that wraps cannot be erased.
    const room = (this.screen.columns || 80) - 3 - counter.length;
    const fitsBar = room > barCells + 10;
    const label = title.replace(/\s/g, ' ').slice(0, Math.max(0, fitsBar ? room - barCells - 1 : room));
    const line = `${cyan(spinner.charAt(this.#frames++ % spinner.length))} ${label}${fitsBar ? bar : ''}${counter}`;
    this.screen.write(eraseLine + forTerminal(line, this.useColor));
    this.#isDrawn = true;
    this.#timer = setTimeout(() => this.#draw(), redrawMs).unref();
  }
}
