// Where a registry keeps things. The paths are the same under a folder and under a URL, and use forward slashes.

import { isPackageName, type PackageName, splitName } from '../../core/model/name';

export const feedPath = 'feed.jsonl';
export const configPath = 'config.json';
export const advisoryIndexPath = 'advisories/index.jsonl';
/** Of a file in `advisories/by-id`. */
export const advisoryFilePattern = /^\w[\w.-]*\.yaml$/;

/** `st/ri/mochi/strings` for `@mochi/strings`, `x/-/-/x` for `x`. */
export function indexPath(name: PackageName): string {
  const { scope, base } = splitName(name);
  return `${bucketOf(name)}/${scope ?? '-'}/${base}`;
}

export function bucketOf(name: PackageName): string {
  const { base } = splitName(name);
  const first = base.slice(0, 2);
  if (base.length >= 4) return `${first}/${base.slice(2, 4)}`;
  return `${first}/${base.length >= 2 ? first : '-'}`;
}

/** The package whose index file has exactly this path. */
export function nameAtIndexPath(path: string): PackageName | undefined {
  const [, , scope, base] = path.split('/');
  const name = scope === '-' ? `${base}` : `@${scope}/${base}`;
  return isPackageName(name) && indexPath(name) === path ? name : undefined;
}

type Action = 'publish' | 'yank' | 'deprecate' | 'publishers' | 'owners' | '_owners';

/** Where a server takes a change, or tells of owners. `name` may be a scope alone, with its `@`; a part that is absent is `-`. */
export function writePath(action: Action, name: string, version?: string): string {
  const [scope, base = '-'] = name.startsWith('@') ? name.slice(1).split('/') : ['-', name];
  return [action, scope, base, ...(version === undefined ? [] : [encodeURIComponent(version)])].join('/');
}

export function blobPath(blake3: string): string {
  return `blobs/${pathAmongBlobs(blake3)}`;
}

/** For a registry that keeps its `blobs` folder at an address of its own. */
export function pathAmongBlobs(blake3: string): string {
  return `${blake3.slice(0, 2)}/${blake3.slice(2, 4)}/${blake3}`;
}

export function bundlePath(blake3: string): string {
  return `${blobPath(blake3)}.sigstore`;
}
