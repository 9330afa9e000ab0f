import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isGitAddress } from '../../daemon/core/manifest/git-address';
import { parseAddress } from '../../daemon/io/registry/address';
import { maskSecrets } from '../../protocol/mask-secrets';

const odd = fc.string({ unit: fc.constantFrom(...'/?#@:\'"`%\\ &[]1é'), maxLength: 3 });
const password = fc
  .tuple(fc.constantFrom('', '123', 'sesame'), odd)
  .map(([start, middle]) => `${start}${middle}sesame`);
const host = fc.constantFrom('registry.example', '127.0.0.1:8057', 'localhost/@corp/x', 'git.example/a/b@v1.2.3');

test('a password is hidden in a message and in a line of TOML, whatever characters it holds', () => {
  const frames = [(url: string) => `cannot reach \`${url}\`: refused`, (url: string) => `git = ${JSON.stringify(url)}`];
  // An `@`, then the closing quote and a space, is also how an address with a shorter password ends.
  const unambiguous = password.filter((text) => !/@.*`[ :\]]/.test(text));
  fc.assert(
    fc.property(unambiguous, host, fc.constantFrom(...frames), (secret, rest, frame) => {
      const text = frame(`https://user:${secret}@${rest}`);
      expect(maskSecrets(text)).not.toContain('sesame');
      expect(maskSecrets(text)).toContain(`*@${rest}`);
      expect(maskSecrets(text)).toHaveLength(text.length);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("a registry's address shows no part of its password, whether it is taken or refused", () => {
  const shown = (written: string) => {
    try {
      return parseAddress(written, { label: '`--registry`', base: '/' }).text;
    } catch (error) {
      return JSON.stringify(error.problem);
    }
  };
  fc.assert(
    fc.property(fc.constantFrom('https://', 'ftp://', ''), password, host, (scheme, secret, rest) => {
      expect(shown(`${scheme}user:${secret}@${rest}`)).not.toContain('sesame');
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a git address whose password git would misread is refused, and one with an `@` in its path is not', () => {
  const addresses = [
    'https://me:a/b@git.example/x',
    'https://me:a#b@git.example/x',
    'https://me:ab@git.example/@team/x',
  ];
  expect(addresses.map(isGitAddress)).toEqual([false, false, true]);
});

test.each([
  ['https://to/ken@git.example/x', 'https://******@git.example/x'],
  ["fatal: unable to access 'https://me:a'b@host/x/'", "fatal: unable to access 'https://******@host/x/'"],
  ['https://a:b@one and `https://c:d@two` lack `json@next`', 'https://***@one and `https://***@two` lack `json@next`'],
])('%s is masked', (text, masked) => expect(maskSecrets(text)).toBe(masked));

test.each([
  'ssh://git@git.example/acme/strings@main',
  '`https://registry.example` has no `@corp/json@1.2.3`',
  '`http://127.0.0.1:8057` was told by ops@corp.example',
  'https://registry:8443/packages/@corp/json@1.2.3',
  'https://accounts.example ops@corp.example',
  'a = { git = "https://intranet/a", tag = "ops@corp.example" }',
  'file:///home/me@corp.example/registry',
])('%s stays as it is', (text) => expect(maskSecrets(text)).toBe(text));
