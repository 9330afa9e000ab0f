/** One stretch of work. Its times are those of `traceClock`. */
export interface Span {
  /** `area.step`, such as `solver.solve`. */
  readonly name: string;
  /** What it worked on, such as a package. */
  readonly subject?: string;
  readonly start: number;
  readonly end: number;
}

/** Microseconds on the system's monotonic clock, which the client and the daemon share. */
export function traceClock(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e6 + Math.floor(nanoseconds / 1e3);
}

/** Does the work, and reports how long it took, also if it fails. */
export async function traced<Result>(
  task: { report(event: { kind: 'spans'; spans: readonly Span[] }): void },
  name: string,
  work: () => Result | Promise<Result>,
  subject?: string,
): Promise<Result> {
  const start = traceClock();
  try {
    return await work();
  } finally {
    task.report({ kind: 'spans', spans: [{ name, subject, start, end: traceClock() }] });
  }
}
