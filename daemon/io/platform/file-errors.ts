// The platform folder wraps the operating system. It knows nothing of packages.

import { ProblemError } from '../../../protocol/problem';

const reasons: Readonly<Record<string, readonly [reason: string, hint: string]>> = {
  EACCES: ['permission denied', 'check who owns it and the folders above it'],
  EPERM: ['the operation is not permitted', 'check who owns it, and whether another program has it open'],
  EBUSY: ['it is in use', 'close the program that has it open, and run the command again'],
  ENOSPC: ['the disk is full', 'free some space and run the command again'],
  EDQUOT: ['the disk quota is used up', 'free some space and run the command again'],
  EROFS: ['the file system is read-only', 'work in a folder that can be written'],
  ENOENT: ['it does not exist', 'check the path'],
  EISDIR: ['it is a folder', 'move the folder out of the way'],
  ENOTDIR: ['a part of the path is not a folder', 'check the path'],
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
  const [reason, hint] = reasons[code] ?? [code, 'check the file and its disk, then run the command again'];
  return new ProblemError(
    {
      code: intent === 'read' ? 'M057_IO_E001' : 'M057_IO_E002',
      message: `cannot ${intent} \`${path}\`: ${reason}`,
      hint,
    },
    { cause: error },
  );
}
