// One argument of `add`, in the spellings of cargo, uv and pnpm.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { usageError } from '../../../protocol/failure';
import { isGitAddress } from '../../core/manifest/git-address';
import type { GitRef } from '../../core/model/dependency';
import { isPackageName, splitSpecifier } from '../../core/model/name';

export interface AddArgument {
  /** `name` or `name@range`. Absent where the folder or repository has to say. */
  readonly specifier?: string;
  /** The name to import it by. */
  readonly alias?: string;
  readonly features?: readonly string[];
  readonly path?: string;
  readonly git?: string;
  readonly ref?: GitRef;
}

export function parseAddArgument(word: string): AddArgument {
  const text = word.trim().replace(/\s+@\s+/, '@');
  const { name, rest } = splitSpecifier(text);
  if (rest !== undefined && isPackageName(name)) {
    if (rest.startsWith('workspace:') || rest.startsWith('catalog:')) return { specifier: name };
    if (rest.startsWith('npm:')) return { specifier: rest.slice('npm:'.length), alias: name };
    const source = /^(\.{0,2}[\\/]|[\w+]+:\/\/|(git\+\w+|file|link|github|gitlab):)/.test(rest) && parseSource(rest);
    if (source) return { specifier: name, ...source };
  }
  return parseSource(text) ?? parseRequirement(text);
}

function parseSource(text: string): AddArgument | undefined {
  const [, host, repository] = /^(github|gitlab):(?!\/)(.+)/.exec(text) ?? [];
  if (host) return withRef(`https://${host}.com/${repository}`);
  if (text.startsWith('git+')) return withRef(text.slice('git+'.length).replace(/^(\w+:\/\/[^/]*\/[^@#]*)@/, '$1#'));
  if (text.startsWith('file://')) {
    const folder = URL.canParse(text) && !text.includes('#') ? pathOfUrl(text) : undefined;
    const isPlainFolder = folder && existsSync(join(folder, 'mochi.toml')) && !existsSync(join(folder, '.git'));
    return isPlainFolder ? { path: folder } : withRef(text);
  }
  if (/^(file|link):/.test(text)) return { path: text.slice(text.indexOf(':') + 1) };
  if (/^(\.\.?$|\.{0,2}[\\/]|[A-Za-z]:[\\/])/.test(text)) return { path: text };
  if (isGitAddress(text)) return withRef(text);
  return /^[^@]*[\\/]/.test(text) ? { path: text } : undefined;
}

function pathOfUrl(url: string): string | undefined {
  try {
    return fileURLToPath(url);
  } catch {
    return undefined;
  }
}

/** After `#` comes any ref, or `branch=`, `tag=` or `rev=` and one of that kind. */
function withRef(address: string): AddArgument {
  const [git = '', ...fragments] = address.split(/[#&](?=[^/]*$|\w+=)|#/);
  // The package is found by its name, wherever it is in the repository.
  const [fragment] = fragments.filter((each) => each !== '' && !/^(subdirectory=|egg=|path:)/.test(each));
  if (fragment === undefined) return { git };
  const [, kind = 'rev', name = ''] = /^(?:(branch|tag|rev)=)?(.*)/s.exec(fragment) ?? [];
  if (name.includes(':')) throw usageError(`\`#${fragment}\` names no git ref`, 'give a branch, a tag or a commit');
  return { git, ref: { kind: kind as GitRef['kind'], name } };
}

/** uv writes `name[feature]>=1.2`, with `==` for our `=`. */
function parseRequirement(text: string): AddArgument {
  const [, name, extras, range] = /^(@?[\w/-]+)(?:\[([^\]]*)\])?\s*(?:@?([<>=^~].*)|@(.*))?$/s.exec(text) ?? [];
  if (name === undefined || (extras === undefined && text.startsWith(`${name}@`))) return { specifier: text };
  const features = extras?.split(/[\s,]+/).filter(Boolean);
  const after = range?.replace(/~=\s*(\d+)\.(\d+)(\.\d+)?/g, compatibleRelease).replace(/==\s*(?=[\d.]+\*)/g, '');
  const wanted = after?.replaceAll('==', '=') ?? /\]@(.*)/s.exec(text)?.[1];
  return { specifier: wanted === undefined ? name : `${name}@${wanted}`, features };
}

/** Python's `~=1.2` lets the last number that is written rise. */
function compatibleRelease(_whole: string, major: string, minor: string, patch: string | undefined): string {
  return patch ? `~${major}.${minor}${patch}` : `>=${major}.${minor}, <${Number(major) + 1}`;
}
