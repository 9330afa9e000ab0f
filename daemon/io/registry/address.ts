import { fileURLToPath } from 'node:url';
import { hasMisreadCredentials, maskAddress } from '../../../protocol/mask-secrets';
import { type Place, ProblemError } from '../../../protocol/problem';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { basicAuthorization } from '../platform/http/credentials';
import { isLoopback } from '../platform/http/loopback';

/** Where a registry's files are. `text` is fit to show: it has no credentials and no final slash. */
export type Address = FolderAddress | HttpAddress;

export interface FolderAddress {
  readonly kind: 'folder';
  readonly text: AbsolutePath;
}

export interface HttpAddress {
  readonly kind: 'http';
  readonly text: string;
  /** The header that stands for a `user:password@` in the URL. */
  readonly authorization?: string;
}

/** Where an address was written. */
export interface Setting {
  /** Such as `--registry`, in backticks where it is a literal. */
  readonly label: string;
  /** The folder that a relative path starts from. */
  readonly base: string;
  readonly place?: () => Place;
}

export function parseAddress(written: string, { label, base, place }: Setting): Address {
  const refuse = (reason: string, hint = 'write an `https:` URL, a `file:` URL or the path of a folder'): never => {
    const message = `\`${maskAddress(written)}\` in ${label} is not a registry address: ${reason}`;
    throw new ProblemError({ code: 'M057_CONFIG_E002', message, hint, ...place?.() });
  };
  if (written.trim() === '' || written.includes('\0')) return refuse('it names nothing');
  // One letter before a colon is a Windows drive.
  if (!/^[a-z][a-z\d+.-]+:/i.test(written)) return { kind: 'folder', text: absolutePath(base, written) };
  if (/^https?:/i.test(written) && hasMisreadCredentials(written)) {
    return refuse(
      'its password has a character that ends it early',
      'write `/` as `%2F`, `?` as `%3F` and `#` as `%23`',
    );
  }
  try {
    const url = new URL(written);
    if (url.protocol === 'file:') return { kind: 'folder', text: absolutePath(fileURLToPath(url)) };
    if (url.protocol !== 'https:' && url.protocol !== 'http:') return refuse('its scheme is not supported');
    if (url.protocol === 'http:' && !isLoopback(url.hostname)) {
      return refuse('plain `http:` is only for this machine', 'use `https:`, so that nobody on the way can change it');
    }
    if (url.search || url.hash) return refuse('it has a query or a fragment', 'leave out all from the `?` or `#` on');
    return httpAddress(url);
  } catch (error) {
    if (error instanceof TypeError || error instanceof URIError) return refuse('it is not a valid URL');
    throw error;
  }
}

function httpAddress({ origin, pathname, username, password }: URL): HttpAddress {
  const text = origin + pathname.replace(/\/+$/, '');
  if (!username && !password) return { kind: 'http', text };
  return {
    kind: 'http',
    text,
    authorization: basicAuthorization(decodeURIComponent(username), decodeURIComponent(password)),
  };
}
