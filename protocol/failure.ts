import { type Problem, ProblemError, withoutSecrets } from './problem';

export const cancelled: Problem = { code: 'M057_DAEMON_E001', message: 'the command was cancelled' };

export function usageError(message: string, hint: string): ProblemError {
  return new ProblemError({ code: 'M057_USAGE_E001', message, hint });
}

/** Whatever was thrown, in the one error shape. Anything but a `ProblemError` is a bug. */
export function problemOf(error: unknown): Problem {
  if (error instanceof ProblemError) return error.problem;
  return withoutSecrets<Problem>({
    code: 'M057_INTERNAL_E001',
    message: `internal error: ${error instanceof Error ? error.message : String(error)}`,
    hint: 'this is a bug in mochid: please report it with the output of `mochi pkg daemon logs`',
  });
}

/** For a `catch` that deals with problems alone. A bug or an abort is thrown on. */
export function asProblem(error: unknown): ProblemError {
  if (error instanceof ProblemError) return error;
  throw error;
}

/** The same for work that is only an offer, or whose fault is reported elsewhere. */
export function nothingIfProblem(error: unknown): undefined {
  asProblem(error);
}
