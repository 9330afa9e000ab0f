import { ProblemError } from '../../../../protocol/problem';

/** The scope, or a package that has none. */
export function rootOf(name: string): string {
  return name.replace(/\/.*/, '');
}

/** The same for names that the eye takes for each other. */
export function lookalikeKey(name: string): string {
  return name
    .replace(/[-_]/g, '')
    .replace(/[1i]/g, 'l')
    .replaceAll('0', 'o')
    .replaceAll('rn', 'm')
    .replaceAll('vv', 'w');
}

export function looksLike(name: string, other: string): ProblemError {
  return new ProblemError({
    code: 'M057_PUB_E009',
    message: `\`${name}\` looks too much like \`${other}\`, which is taken`,
    hint: 'choose a name that differs in more than `-`, `_` and letters that look alike',
  });
}
