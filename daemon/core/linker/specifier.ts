import { isPackageName, nameHint, type PackageName, splitName, splitSpecifier } from '../model/name';
import { parseRange, type Range } from '../model/range';

/** What the string of an import names. */
export type Specifier =
  | { readonly kind: 'package'; readonly name: PackageName; readonly subpath?: string; readonly range?: Range }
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
  const parts = name.split('/');
  const head = parts.splice(0, name.startsWith('@') ? 2 : 1).join('/');
  const subpath = parts.length > 0 ? parts.join('/') : undefined;
  const isDownward = parts.every((part) => !/^\.{0,2}$|\\/.test(part));
  if (isPackageName(head) && isDownward) {
    if (rest === undefined) return { kind: 'package', name: head, subpath };
    if (rest.trim() === '') return invalid('no version follows the `@`', `write \`${name}\``);
    const range = parseRange(rest);
    return 'fault' in range ? invalid(range.fault, range.hint) : { kind: 'package', name: head, subpath, range };
  }
  if (!text.includes('@')) return { kind: 'legacy', path: text };
  return isPackageName(head)
    ? invalid('a path inside a package has only the names of folders and files', `write it as \`${head}/folder/file\``)
    : invalid(`\`${name}\` is not a package name`, nameHint(name));
}

/** The name that an import without `as` binds. */
export function defaultAlias(specifier: Specifier): string {
  if (specifier.kind === 'invalid') return '';
  const path = specifier.kind === 'package' ? (specifier.subpath ?? splitName(specifier.name).base) : specifier.path;
  const last = path.split('/').findLast((segment) => segment !== '') ?? '';
  const stem = last.replace(/\.[^.]*$/, '');
  return specifier.kind === 'foreign' ? stem : stem.normalize().replace(/[- ]/g, '_');
}

function invalid(fault: string, hint: string): Specifier {
  return { kind: 'invalid', fault, hint };
}
