import { ProblemError } from '../../../../../protocol/problem';
import { errorCode } from '../../../../io/platform/file-errors';

/** The database or the object store failed. That is never an answer about a package, and may pass. */
export function unavailable(what: string, cause: unknown, hint: string): ProblemError {
  // Where a name has several addresses and all refuse, the error has a code and no message.
  const reason = cause instanceof Error ? cause.message || (errorCode(cause) ?? cause.name) : String(cause);
  return new ProblemError({ code: 'M057_SERVE_E002', message: `cannot use ${what}: ${reason}`, hint }, { cause });
}
