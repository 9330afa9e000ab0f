import { relative, resolve, sep } from 'node:path';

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
