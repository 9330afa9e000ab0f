/** What follows "is deprecated". The message is its author's, so it stands in quotes. */
export function deprecationDetail({
  message,
  successor,
}: {
  readonly message: string;
  readonly successor?: string;
}): string {
  return `${successor ? ` in favour of \`${successor}\`` : ''}${message ? `: ${JSON.stringify(message)}` : ''}`;
}
