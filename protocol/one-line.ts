/** For text that others wrote, and that becomes part of a line of ours. */
export function oneLine(text: string): string {
  return /[\n\r\t]/.test(text) ? text.trim().replace(/\s+/g, ' ') : text;
}

/** The same data with each string, and each key, changed. What is under a key that `skips` names stays as it is. */
export function mapStrings<Data>(data: Data, change: (text: string) => string, skips: (key: string) => boolean): Data {
  if (typeof data === 'string') return change(data) as Data;
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return data.map((item) => mapStrings(item, change, skips)) as Data;
  const entries = Object.entries(data).map(([key, value]) => [
    change(key),
    skips(key) ? value : mapStrings(value, change, skips),
  ]);
  return Object.fromEntries(entries);
}
