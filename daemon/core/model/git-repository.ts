const defaultPorts: Readonly<Record<string, string>> = { http: '80', https: '443', ssh: '22', git: '9418' };
const ignoresCase = new Set(['github.com', 'gitlab.com', 'bitbucket.org']);

/**
 * The same for every spelling of one repository: with or without `.git` or a final slash, a `file:` URL or its path,
 * and over any protocol and user name. It is for comparing, and no address.
 */
export function repositoryKey(address: string): string {
  const [, scheme = '', authority = '', path = address] =
    /^(\w+):\/\/([^/]*)(.*)/.exec(address) ?? /^()([^/\\:]{2,}):(.*)/.exec(address) ?? [];
  const [, name = '', port] = /([^@]*?)(?::(\d+))?$/.exec(authority.toLowerCase()) ?? [];
  const host = scheme === 'file' ? '' : name + (port && port !== defaultPorts[scheme] ? `:${port}` : '');
  const segments: string[] = [];
  for (const segment of (scheme ? decoded(path) : path).split(/[\\/]/)) {
    if (segment === '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  const key = [host, ...segments].join('/').replace(/\/?\.git$/, '');
  return ignoresCase.has(host) ? key.toLowerCase() : key;
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
