// The platform folder wraps the operating system. It knows nothing of packages.

import { ProblemError } from '../../../protocol/problem';

const reasons: Readonly<Record<string, { readonly reason: string; readonly hint: string }>> = {
  EACCES: { reason: 'permission denied', hint: 'check who owns it and the folders above it' },
  EPERM: {
    reason: 'the operation is not permitted',
    hint: 'check who owns it, and whether another program has it open',
  },
  EBUSY: { reason: 'it is in use', hint: 'close the program that has it open, and run the command again' },
  ENOSPC: { reason: 'the disk is full', hint: 'free some space and run the command again' },
  EDQUOT: { reason: 'the disk quota is used up', hint: 'free some space and run the command again' },
  EROFS: { reason: 'the file system is read-only', hint: 'work in a folder that can be written' },
  ENOENT: { reason: 'it does not exist', hint: 'check the path' },
  EISDIR: { reason: 'it is a folder', hint: 'move the folder out of the way' },
  ENOTDIR: { reason: 'a part of the path is not a folder', hint: 'check the path' },
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function isMissing(error: unknown): boolean {
  const code = errorCode(error);
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** A failed system call as a problem that names the file and the intent. Any other error comes back as it is. */
export function fileProblem(error: unknown, intent: 'read' | 'write', path: string): unknown {
  const code = errorCode(error);
  if (code === undefined || !(error instanceof Error && 'syscall' in error)) return error;
  const { reason, hint } = reasons[code] ?? {
    reason: code,
    hint: 'check the file and its disk, then run the command again',
  };
  return new ProblemError(
    {
      code: intent === 'read' ? 'M057_IO_E001' : 'M057_IO_E002',
      message: `cannot ${intent} \`${path}\`: ${reason}`,
      hint,
    },
    { cause: error },
  );
}
