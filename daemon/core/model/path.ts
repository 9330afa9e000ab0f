import { isAbsolute, relative, resolve, sep } from 'node:path';

/** One process serves many projects, so no path may depend on its working directory. */
export type AbsolutePath = string & { readonly brand: 'AbsolutePath' };

/** `base` must be absolute already. */
export function absolutePath(base: string, ...segments: string[]): AbsolutePath {
  return resolve(base, ...segments) as AbsolutePath;
}

/** With forward slashes on every system, as locks and manifests hold it. `.` for the folder itself. */
export function portableRelative(from: AbsolutePath, to: AbsolutePath): string {
  return relative(from, to).split(sep).join('/') || '.';
}

export function isWithin(folder: AbsolutePath, path: AbsolutePath): boolean {
  const relative = portableRelative(folder, path);
  return relative !== '..' && !relative.startsWith('../') && !isAbsolute(relative);
}

/** Of the folders that hold a path, the deepest. */
export function innermost<Holder extends { readonly directory: AbsolutePath }>(
  holders: readonly Holder[],
  path: AbsolutePath,
): Holder | undefined {
  const around = holders.filter(({ directory }) => isWithin(directory, path));
  return around.sort((a, b) => b.directory.length - a.directory.length)[0];
}
