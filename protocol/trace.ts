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

export interface Tracer {
  /** Whether anyone wants spans. */
  readonly trace?: boolean;
  report(event: { readonly kind: 'spans'; readonly spans: readonly Span[] }): void;
}

/** Does the work, and reports how long it took, also if it fails. */
export function traced<Result>(
  tracer: Tracer,
  name: string,
  work: () => Promise<Result>,
  subject?: string,
): Promise<Result> {
  if (!tracer.trace) return work();
  const start = traceClock();
  return work().finally(() => tracer.report({ kind: 'spans', spans: [{ name, subject, start, end: traceClock() }] }));
}
