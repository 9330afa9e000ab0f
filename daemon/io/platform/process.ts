import { type ChildProcess, spawn } from 'node:child_process';
import type { Environment } from '../../../protocol/environment';

export interface ProcessOptions {
  readonly cwd: string;
  readonly env: Environment;
  readonly signal: AbortSignal;
  /** For both streams together. A program that prints more is stopped. */
  readonly maxOutputBytes?: number;
}

export interface ProcessResult {
  /** Absent if it was stopped by a signal. */
  readonly status?: number;
  readonly stdout: string;
  readonly stderr: string;
  readonly printedTooMuch: boolean;
}

const hasProcessGroups = process.platform !== 'win32';

/**
 * Runs a program to its end, with no shell and no terminal to prompt on. An abort stops all that it has started too.
 * Rejects only for an abort, or with the system's error if the program cannot be started.
 */
export async function runProcess(
  command: string,
  args: readonly string[],
  { cwd, env, signal, maxOutputBytes = 32 * 1024 * 1024 }: ProcessOptions,
): Promise<ProcessResult> {
  signal.throwIfAborted();
  const child = spawn(command, args, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: hasProcessGroups,
    windowsHide: true,
  });
  const stop = (): void => stopGroup(child);
  signal.addEventListener('abort', stop);

  let printed = 0;
  const [stdout = [], stderr = []] = [child.stdout, child.stderr].map((stream) => {
    const chunks: Buffer[] = [];
    stream?.on('data', (chunk: Buffer) => {
      printed += chunk.length;
      if (printed > maxOutputBytes) stop();
      else chunks.push(chunk);
    });
    return chunks;
  });
  try {
    const status = await new Promise<number | null>((resolve, reject) =>
      child.on('error', reject).on('close', resolve),
    );
    signal.throwIfAborted();
    return {
      status: status ?? undefined,
      stdout: Buffer.concat(stdout).toString(),
      stderr: Buffer.concat(stderr).toString(),
      printedTooMuch: printed > maxOutputBytes,
    };
  } finally {
    signal.removeEventListener('abort', stop);
  }
}

function stopGroup(child: ChildProcess): void {
  try {
    if (hasProcessGroups && child.pid !== undefined) process.kill(-child.pid);
    else child.kill();
  } catch {
    // It has ended by itself.
  }
}
