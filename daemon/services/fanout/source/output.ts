// What the two back ends' output has in common.

import { noCodeError } from '../drivers/errors';
import type { Export } from './library';

/** The comments at the top hold the time, and so would change the artifact with every build. */
export function withoutHeader(output: string, comment: '#' | '//'): string {
  return output.replaceAll('\r\n', '\n').replace(new RegExp(`^(${comment}.*\\n|\\n)*`), '');
}

/** `escaped` is what the back end makes of a name that its language reserves. */
export function spellingIn(defined: ReadonlySet<string | undefined>, item: Export, escaped: string): string {
  const found = [item.spelling, escaped].find((name) => defined.has(name));
  if (found !== undefined) return found;
  throw noCodeError(
    `\`mochix build\` left out \`${item.name}\`, which the package exports`,
    'give it another name, or lower the package yourself and name the folder with `prebuilt`',
  );
}
