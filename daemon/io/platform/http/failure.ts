import { errorCode } from '../file-errors';

export type FailureKind =
  /** Every attempt failed in a way that might have passed. */
  | 'unreachable'
  | 'rate-limited'
  /** The TLS handshake failed for a reason that no retry fixes. */
  | 'untrusted'
  | 'refused'
  | 'password-refused'
  | 'forbidden'
  /** HTML came in place of the file. */
  | 'web-page'
  | 'proxy-refused'
  /** A status or a redirect that makes no sense here. */
  | 'unexpected';

/** A request that is given up. The caller knows what it was for, and words the problem. */
export class HttpFailure extends Error {
  constructor(
    readonly kind: FailureKind,
    /** That of the last redirect, if there was one. */
    readonly origin: string,
    /** What went wrong in each attempt. */
    readonly reasons: readonly string[],
  ) {
    super(`${origin}: ${reasons.join(', ')}`);
  }
}

/** One attempt that failed, where the next may not. Whoever reads a body throws one to have it sent again. */
export class TransientError extends Error {
  constructor(
    reason: string,
    readonly status?: number,
    readonly retryAfterMs?: number,
  ) {
    super(reason);
  }
}

const cutOff = 'the connection was cut off';

export function truncatedBodyError(): TransientError {
  return new TransientError(cutOff);
}

const reasons: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: cutOff,
  EPIPE: cutOff,
  UND_ERR_SOCKET: cutOff,
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: cutOff,
  Z_BUF_ERROR: cutOff,
  ENOTFOUND: 'the host name is not known',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'there is no route to the host',
  ENETUNREACH: 'the network is unreachable',
  ETIMEDOUT: 'the connection timed out',
};

/** Sorts an error of the socket, TLS or HTTP layer into those that are worth a retry and those that are not. */
export function classifyFailure(error: unknown, origin: string): HttpFailure | TransientError {
  if (error instanceof HttpFailure || error instanceof TransientError) return error;
  const code = errorCode(error) ?? '';
  const message = error instanceof Error ? error.message : String(error);
  if (/CERT|SELF_SIGNED|^UNABLE_TO_|INVALID_(CA|PURPOSE)|^ERR_SSL_.*(ALERT|VERSION|PROTOCOL)|^ERR_OSSL_/.test(code)) {
    // OpenSSL's own messages are a row of addresses and source files, while its codes read well. Node 24 adds
    // advice on its own flags, which never reach the daemon.
    const reason = /^ERR_O?SSL_/.test(code)
      ? code.slice(4).toLowerCase().replaceAll('_', ' ')
      : message.replace(/; if the root CA .*/, '');
    return new HttpFailure('untrusted', origin, [reason]);
  }
  return new TransientError(reasons[code] ?? (message || code));
}
