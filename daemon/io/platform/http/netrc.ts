import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Environment, userHome } from '../../../../protocol/environment';
import { readingIfPresent, statIfPresent } from '../files';

export interface NetrcEntry {
  login?: string;
  password?: string;
}

/** The file that `NETRC` names, else the one that curl and git read. */
export function readNetrc(env: Environment, cwd: string): Map<string, NetrcEntry> {
  const names = process.platform === 'win32' ? ['.netrc', '_netrc'] : ['.netrc'];
  const paths = env.NETRC ? [resolve(cwd, env.NETRC)] : names.map((name) => join(userHome(env), name));
  const path = paths.find((each) => statIfPresent(each)?.isFile());
  return parseNetrc((path && readingIfPresent(path, () => readFileSync(path, 'utf8'))) ?? '');
}

/** By host, the first entry of each. `default` is skipped: it would go to any address that a manifest names. */
export function parseNetrc(text: string): Map<string, NetrcEntry> {
  const entries = new Map<string, NetrcEntry>();
  const reader = new WordReader(text);
  let entry: NetrcEntry = {};
  for (let keyword = reader.next(); keyword !== undefined; keyword = reader.next()) {
    if (keyword.startsWith('#')) reader.skip(/.*/y);
    else if (keyword === 'macdef') reader.skip(/.*?(\n\r?\n|$)/sy);
    else if (keyword === 'login' || keyword === 'password') entry[keyword] = reader.next();
    else if (keyword === 'account') reader.next();
    else if (keyword === 'default') entry = {};
    else if (keyword === 'machine') {
      const host = reader.next()?.toLowerCase() ?? '';
      entry = {};
      if (!entries.has(host)) entries.set(host, entry);
    }
  }
  return entries;
}

class WordReader {
  #position = 0;

  constructor(private readonly text: string) {}

  /** One in double quotes may hold spaces, and escapes with a backslash. */
  next(): string | undefined {
    const [, quoted, bare] = this.skip(/\s*(?:"((?:[^"\\]|\\.)*)"|(\S+))/y) ?? [];
    return quoted?.replace(/\\(.)/g, '$1') ?? bare;
  }

  skip(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.#position;
    const match = sticky.exec(this.text);
    this.#position += match?.[0].length ?? 0;
    return match;
  }
}
