import type { Code } from '../../../protocol/codes';
import { type Problem, ProblemError } from '../../../protocol/problem';
import { HttpFailure } from '../platform/http/failure';

/** Words a request that was given up. `subject` is what was wanted; any other error comes back as it is. */
export function httpProblem(error: unknown, subject: string, unreachable: Code): unknown {
  if (!(error instanceof HttpFailure)) return error;
  return new ProblemError(problemOf(error, subject, unreachable), { cause: error });
}

export function offlineMiss(subject: string, registry: string): ProblemError {
  return new ProblemError({
    code: 'M057_OFFLINE_E001',
    message: `${subject} from \`${registry}\` is not available offline`,
    hint: 'run the command once with the network, without `--offline` or `MOCHI_OFFLINE`',
  });
}

function problemOf({ kind, origin, reasons }: HttpFailure, subject: string, unreachable: Code): Problem {
  const failed = `cannot get ${subject} from \`${origin}\``;
  const chain = reasons.length > 1 ? reasons.map((reason, position) => `\nattempt ${position + 1}: ${reason}`) : [];
  const message = `${failed}${chain.length ? ` in ${chain.length} attempts` : ''}: ${reasons.at(-1)}${chain.join('')}`;
  switch (kind) {
    case 'unreachable':
      return {
        code: unreachable,
        message,
        hint: 'check the network and any proxy, or use `--offline` to work from the cache',
      };
    case 'rate-limited':
      return { code: 'M057_INDEX_E005', message, hint: 'try again later, or lower `MOCHI_INDEX_PARALLELISM`' };
    case 'untrusted':
      return { code: 'M057_NET_E001', message, hint: tlsHint(origin, `${reasons[0]}`) };
    case 'refused':
    case 'forbidden':
      return { code: 'M057_NET_E002', message, hint: `store a valid token with \`mochi pkg login ${origin}\`` };
    case 'password-refused':
      return {
        code: 'M057_NET_E002',
        message,
        hint: `it wants a password: run \`mochi pkg login ${origin} --username <NAME>\`, or add the host to \`~/.netrc\``,
      };
    case 'web-page':
      return { code: 'M057_NET_E003', message, hint: 'check the address, and any sign-in on the way to it' };
    case 'proxy-refused':
      return {
        code: 'M057_NET_E002',
        message: `cannot get ${subject}: the proxy refuses the request with ${reasons[0]}`,
        hint: 'check the user and password in `HTTPS_PROXY`, or add the host to `NO_PROXY`',
      };
    case 'unexpected':
      return { code: unreachable, message, hint: 'check the address, which `mochi pkg config registry list` shows' };
  }
}

function tlsHint(origin: string, reason: string): string {
  if (/^o?ssl /.test(reason)) {
    return `check that it speaks TLS; if it wants a client certificate, run \`mochi pkg config registry auth ${origin} --cert <FILE> --key <FILE>\``;
  }
  return 'if your company has its own certificate authority, name its PEM file in `NODE_EXTRA_CA_CERTS` or `SSL_CERT_FILE`';
}
