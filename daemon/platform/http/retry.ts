export interface RetryPolicy {
  readonly attempts: number;
  /** The wait after the first failure. Each further one doubles it. */
  readonly backoffMs: number;
}

const longestBackoffMs = 30_000;
export const longestRetryAfterMs = 60_000;

/** Spread by a quarter either way, so that clients which failed together do not come back together. */
export function backoffMs({ backoffMs }: RetryPolicy, failures: number, random = Math.random()): number {
  return Math.min(longestBackoffMs, backoffMs * 2 ** (failures - 1)) * (0.75 + random / 2);
}

/** A date is measured from the reply's own `Date` where it has one, since the two clocks may differ. */
export function retryAfterMs(header: string | undefined, date: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const text = header.trim();
  const now = Date.parse(date ?? '') || Date.now();
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : /GMT$/.test(text) ? Date.parse(text) - now : Number.NaN;
  return Number.isNaN(wait) ? undefined : Math.max(0, Math.min(wait, longestRetryAfterMs));
}

export function isWorthRetrying(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505);
}
