// Paths here are relative to the package, with forward slashes, and composed (NFC), since macOS may spell an accent
// another way than the manifest does.

import picomatch from 'picomatch';
import { type Place, ProblemError } from '../../../../protocol/problem';
import type { Manifest, PackageSection } from '../../../core/manifest/manifest';

/** An entry of `include` or `exclude`, or a path that another key names. One that matches a folder matches all below it. */
export interface Pattern {
  readonly written: string;
  readonly place?: Place;
  /** The path before the first wildcard. */
  readonly base: string;
  /** Whether a wildcard after the base crosses folders. */
  readonly isDeep: boolean;
  matches(path: string): boolean;
}

export const defaultIncludes: readonly Pattern[] = ['src', '{README,LICENSE,LICENCE,CHANGELOG}*'].map((glob) =>
  compile(glob, { nocase: true }),
);

export function patternsAt(manifest: Manifest, key: 'include' | 'exclude', readsBackslashes: boolean): Pattern[] {
  return (manifest.package?.[key] ?? []).map((written, index) => {
    const place = manifest.placeOf(['package', key, index]);
    refuseOutsidePackage(written, place);
    // A backslash separates folders, as in the manifest's other paths, unless it escapes a bracket.
    const portable = readsBackslashes ? written.replace(/\\(?![[\](){}])/g, '/') : written;
    return { ...compile(globOf(portable)), written, place };
  });
}

/** What the manifest's other keys point at, without which the package would not work. */
export function namedPaths({ readme, targetSettings }: PackageSection): Pattern[] {
  const ofTargets = [...targetSettings.values()].flatMap(({ entrypoint, fileOverrides, prebuilt }) => [
    entrypoint,
    prebuilt,
    ...fileOverrides.values(),
  ]);
  return [readme, ...ofTargets].flatMap((written) => {
    if (written === undefined) return [];
    const base = written.normalize();
    return { written, base, isDeep: false, matches: (path: string) => isAtOrBelow(path, base) };
  });
}

/** Whether a pattern's base is that file or folder, or lies in it. */
export function leadsThrough({ base }: Pattern, path: string): boolean {
  return isAtOrBelow(base, path);
}

export function mayMatchBelow({ base, isDeep }: Pattern, folder: string): boolean {
  return isDeep && (base === '' || isAtOrBelow(folder, base));
}

/** What its author may have meant by a pattern that matches nothing: the same at any depth, in any case. */
export function loosely(written: string): Pattern {
  const bare = written
    .replace(/\s+#.*/, '')
    .trim()
    .replaceAll('\\', '/')
    .replace(/^\.?\//, '');
  return compile(`**/${globOf(bare)}`, { nocase: true });
}

export function isAtOrBelow(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}

function compile(glob: string, options: picomatch.PicomatchOptions = {}): Pattern {
  const { base, glob: wild } = picomatch.scan(glob);
  const isMatch = picomatch([glob, `${glob}/**`], { ...options, dot: true, nonegate: true });
  return { written: glob, base, isDeep: /\/|\*\*/.test(wild), matches: (path) => isMatch(path) };
}

/** In the patterns that people write, `**.x` means at any depth, while the library reads it as `*.x`. */
function globOf(written: string): string {
  const glob = written.replace(/^\.(\/|$)|\/+$/g, '').replace(/(?<=^|\/)\*\*(?=[^/])/g, '**/*');
  return glob.normalize() || '**';
}

function refuseOutsidePackage(written: string, place: Place): void {
  if (!/^([\\/!]|[A-Za-z]:)|(^|[\\/])\.\.([\\/]|$)/.test(written)) return;
  throw new ProblemError({
    code: 'M057_PUB_E003',
    message: `\`${written}\` is not a path inside the package`,
    hint: 'write it relative to the manifest, without `..` or a leading `/` or `!`; `exclude` takes what to leave out',
    ...place,
  });
}
