/** `a`, `a and b`, `a, b and c`. */
export function listOf(items: readonly string[], conjunction = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** The same with each in backticks, and with a count in place of those beyond `most`. */
export function listOfLiterals(items: readonly string[], most = Number.POSITIVE_INFINITY): string {
  const shown = items.slice(0, items.length > most ? most - 1 : most).map((item) => `\`${item}\``);
  return listOf(shown.length < items.length ? [...shown, `${items.length - shown.length} more`] : shown);
}
