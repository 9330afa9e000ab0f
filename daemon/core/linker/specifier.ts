import { isPackageName, nameHint, type PackageName, splitName, splitSpecifier } from '../model/name';
import { parseRange, type Range } from '../model/range';

/** What the string of an import names. */
export type Specifier =
  | { readonly kind: 'package'; readonly name: PackageName; readonly range?: Range }
  /** Absolute, or relative to the importing file. */
  | { readonly kind: 'path'; readonly path: string }
  /** The deprecated form, such as `github.com/foo/bar`: a path from the project's root. */
  | { readonly kind: 'legacy'; readonly path: string }
  /** A module of another language. The linker passes it through. */
  | { readonly kind: 'foreign'; readonly language: string; readonly path: string }
  | { readonly kind: 'invalid'; readonly fault: string; readonly hint: string };

const maxLength = 4096;

export function parseSpecifier(text: string): Specifier {
  if (text.length > maxLength) return invalid(`it is longer than ${maxLength} characters`, 'look for a missing `"`');
  if (text.trim() === '') return invalid('it is empty', 'name a package, or a file such as `./util`');
  if (/\p{Cc}/u.test(text)) return invalid('it holds a control character', 'write paths with `/`, not `\\`');
  if (/^\.\.?\\/.test(text)) return invalid('it has a backslash, which only Windows reads', 'write paths with `/`');
  if (/^(\.|\/|[A-Za-z]:[\\/])/.test(text)) {
    return /[^/]@([\^~<>=*][^/]*|\d+(\.\d+)*)$/.test(text)
      ? invalid('a path cannot have a version', 'remove the `@` and what follows it, or import a package by name')
      : { kind: 'path', path: text };
  }
  const { name, rest } = splitSpecifier(text);
  if (isPackageName(name)) {
    if (rest === undefined) return { kind: 'package', name };
    if (rest.trim() === '') return invalid('no version follows the `@`', `write \`${name}\``);
    const range = parseRange(rest);
    return 'fault' in range ? invalid(range.fault, range.hint) : { kind: 'package', name, range };
  }
  if (!text.includes('@')) return { kind: 'legacy', path: text };
  const scoped = name.split('/', 2).join('/');
  return name.startsWith('@') && isPackageName(scoped)
    ? invalid('a file inside a package cannot be imported', `import \`${scoped}\` and call what it exports`)
    : invalid(`\`${name}\` is not a package name`, nameHint(name));
}

/** The name that an import without `as` binds. */
export function defaultAlias(specifier: Specifier): string {
  if (specifier.kind === 'invalid') return '';
  if (specifier.kind === 'package') return splitName(specifier.name).base.replaceAll('-', '_');
  const last = specifier.path.split('/').findLast((segment) => segment !== '') ?? '';
  const stem = last.replace(/\.[^.]*$/, '');
  return specifier.kind === 'foreign' ? stem : stem.normalize().replace(/[- ]/g, '_');
}

function invalid(fault: string, hint: string): Specifier {
  return { kind: 'invalid', fault, hint };
}
