export type Table = Record<string, unknown>;

/** TOML as a person would write it: a section for each entry that has keys, and inline tables within. */
export function manifestText(sections: Record<string, Table | undefined>) {
  return Object.entries(sections)
    .map(([header, table]) => [`[${header}]`, ...pairs(table ?? {})])
    .filter((lines) => lines.length > 1)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}

function pairs(table: Table): string[] {
  return Object.entries(table)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${/^[\w-]+$/.test(key) ? key : JSON.stringify(key)} = ${inline(value)}`);
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  return typeof value === 'object' ? `{ ${pairs(value as Table).join(', ')} }` : JSON.stringify(value);
}
