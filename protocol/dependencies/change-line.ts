import type { Change } from './lock';

/** `+ a 1.2.0`, `- c 0.3.0` or `~ b 1.0.0 -> 1.1.0`. */
export function changeLine({ name, from, to }: Change): string {
  if (from === undefined) return `+ ${name} ${to}`;
  if (from === to) return `~ ${name} ${to}`;
  return to === undefined ? `- ${name} ${from}` : `~ ${name} ${from} -> ${to}`;
}
