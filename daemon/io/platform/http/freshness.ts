export type ReplyHeaders = Readonly<Record<string, string | undefined>>;

/** How long a reply may be reused without asking again. One that does not say may not be: nothing is guessed. */
export function freshForMs(headers: ReplyHeaders): number {
  const control = headers['cache-control'] ?? '';
  if (/(^|[\s,])no-(cache|store)\b/i.test(control)) return 0;
  const maxAge = /(?:^|[\s,])max-age="?(\d+)/i.exec(control)?.[1];
  const lifetime = maxAge ? Number(maxAge) * 1000 : parseHttpDate(headers.expires) - sentAt(headers);
  // Of several ages, the first counts.
  return Math.max(0, (lifetime || 0) - Math.max(0, Number.parseInt(headers.age ?? '', 10) || 0) * 1000);
}

/** A date has whole seconds, so one from the very second of the reply would also match a later change in it. */
export function dependableLastModified(headers: ReplyHeaders): string | undefined {
  const written = headers['last-modified'];
  return sentAt(headers) - parseHttpDate(written) >= 1000 ? written : undefined;
}

/** By the server's own clock where it tells it, since the two may differ. */
export function sentAt(headers: ReplyHeaders): number {
  return parseHttpDate(headers.date) || Date.now();
}

/** Any of HTTP's three forms, else `NaN`. One of them names no zone, and `Date.parse` would take even `1` for a date. */
export function parseHttpDate(text = ''): number {
  return /^[a-z]{3}.* \d\d:\d\d:\d\d /i.test(text) ? Date.parse(text.replace(/( GMT)?$/, ' GMT')) : Number.NaN;
}
