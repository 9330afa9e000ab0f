// `pg` reads `sslmode` more strictly than `psql`: `prefer`, `require` and `verify-ca` all mean `verify-full`, and none
// means no TLS. To adopt `psql`'s meanings would silently stop checking certificates for those who rely on that.

import type { Environment } from '../../../../../protocol/environment';
import type { Warning } from '../../../../../protocol/problem';
import { classifyFailure, HttpFailure } from '../../../../io/platform/http/failure';
import { isLoopback } from '../../../../io/platform/http/loopback';

/** The next step, where a connection failed over TLS. */
export function tlsHint(error: unknown): string | undefined {
  const message = error instanceof Error ? error.message : '';
  if (message.includes('does not support SSL')) {
    return 'unlike in `psql`, `sslmode=prefer` never falls back: turn TLS on in PostgreSQL, or write `sslmode=disable`';
  }
  if (/no encryption|SSL off/.test(message)) {
    return 'unlike in `psql`, an address without `sslmode` uses no TLS: add `?sslmode=verify-full` to it';
  }
  if (!(classifyFailure(error, '') instanceof HttpFailure)) return undefined;
  return 'unlike in `psql`, every `sslmode` checks the certificate: add `&sslrootcert=FILE` with its authority to the address, or `&uselibpqcompat=true` for the meanings of `psql`';
}

export function plaintextWarning({ hostname, searchParams }: URL, env: Environment): Warning | undefined {
  const host = searchParams.get('host') || hostname || env.PGHOST || 'localhost';
  const isChosen = env.PGSSLMODE || ['ssl', 'sslmode', 'sslrootcert', 'sslcert'].some((key) => searchParams.has(key));
  if (isChosen || isLoopback(host) || /^(\/|%2f)/i.test(host)) return undefined;
  return {
    message: `the connection to the database at \`${host}\` is not encrypted`,
    hint: 'add `?sslmode=verify-full` to its address, or `?sslmode=disable` if the network is trusted',
  };
}
