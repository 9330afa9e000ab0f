import { parseHttpDate, type ReplyHeaders, sentAt } from './freshness';

export interface RetryPolicy {
  readonly attempts: number;
  /** The wait after the first failure. Each further one doubles it. */
  readonly backoffMs: number;
}

const longestBackoffMs = 30_000;
const longestRetryAfterMs = 60_000;

/** Spread by a quarter either way, so that clients which failed together do not come back together. */
export function backoffMs({ backoffMs }: RetryPolicy, failures: number, random = Math.random()): number {
  return Math.min(longestBackoffMs, backoffMs * 2 ** (failures - 1)) * (0.75 + random / 2);
}

export function retryAfterMs(headers: ReplyHeaders): number | undefined {
  const text = headers['retry-after']?.trim() ?? '';
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : parseHttpDate(text) - sentAt(headers);
  return Number.isNaN(wait) ? undefined : Math.max(0, Math.min(wait, longestRetryAfterMs));
}

export function isWorthRetrying(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505);
}
