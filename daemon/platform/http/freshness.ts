export type ReplyHeaders = Readonly<Record<string, string | undefined>>;

/** How long a reply may be reused without asking again. One that does not say may not be: nothing is guessed. */
export function freshForMs(headers: ReplyHeaders): number {
  const control = headers['cache-control'] ?? '';
  if (/(^|[\s,])no-(cache|store)\b/i.test(control)) return 0;
  const maxAge = /(?:^|[\s,])max-age="?(\d+)/i.exec(control)?.[1];
  const lifetime = maxAge ? Number(maxAge) * 1000 : Date.parse(headers.expires ?? '') - Date.parse(headers.date ?? '');
  return Math.max(0, (lifetime || 0) - Math.max(0, Number(headers.age) || 0) * 1000);
}
