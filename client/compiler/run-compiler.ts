import { isUtf8 } from 'node:buffer';
import type { Readable } from 'node:stream';
import type { Environment } from '../../protocol/environment';
import { ProblemError } from '../../protocol/problem';
import { missingCompiler, requireCompiler } from '../../protocol/programs/find-compiler';

export interface CompilerRun {
  readonly words: readonly string[];
  readonly cwd: string;
  readonly env: Environment;
  /** A stream without one is the terminal's own, and never passes through this process. */
  readonly stdout?: Relay;
  readonly stderr?: Relay;
}

export interface Relay {
  /** Gets whole lines where it can. */
  rewrite(text: string): string;
  /** Says whether anyone still reads. */
  write(data: string | Uint8Array): boolean;
}

export interface Ending {
  /** As a shell gives it: 128 plus the number of a signal that ended the compiler. */
  readonly status: number;
  /** Whether this process was told to stop meanwhile. */
  readonly interrupted: boolean;
}

const forwardedSignals = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Runs the compiler with this process's stdin and signals, until it ends. */
export async function runCompiler({ words, cwd, env, stdout, stderr }: CompilerRun): Promise<Ending> {
  const { compiler, handOff } = commandFor({ words, cwd, env });
  const [{ spawn }, { constants }] = await Promise.all([import('node:child_process'), import('node:os')]);
  const child = spawn(compiler, words, {
    cwd,
    env: { ...env, MOCHI_HAND_OFF: handOff },
    stdio: ['inherit', stdout ? 'pipe' : 'inherit', stderr ? 'pipe' : 'inherit'],
  });
  if (stdout && child.stdout) relay(child.stdout, stdout);
  if (stderr && child.stderr) relay(child.stderr, stderr);

  let interrupted = false;
  const forward = (signal: NodeJS.Signals): void => {
    interrupted = true;
    child.kill(signal);
  };
  for (const signal of forwardedSignals) process.on(signal, forward);
  try {
    return await new Promise((resolve, reject) => {
      child.on('error', ({ code }: NodeJS.ErrnoException) => reject(cannotRun(`\`${compiler}\` fails with ${code}`)));
      child.on('close', (status, signal) =>
        resolve({ status: status ?? 128 + (signal ? constants.signals[signal] : 0), interrupted }),
      );
    });
  } finally {
    for (const signal of forwardedSignals) process.off(signal, forward);
  }
}

/** `handOff` is for the compiler's `MOCHI_HAND_OFF`. */
export function commandFor({ words, cwd, env }: CompilerRun): { compiler: string; handOff: string } {
  const compiler = requireCompiler(env, cwd);
  // A version manager's shim can lead back to our own `mochi`, which would start itself for ever.
  const handOff = JSON.stringify([compiler, ...words]);
  if (env.MOCHI_HAND_OFF === handOff) throw cannotRun(`\`${compiler}\` leads back to this command`);
  return { compiler, handOff };
}

function cannotRun(reason: string): ProblemError {
  return new ProblemError({ ...missingCompiler({}), message: `cannot start the Mochi compiler: ${reason}` });
}

/** Long enough for the rest of a line to arrive, and too short to notice in a prompt. */
const unfinishedLineMs = 25;
const longestHeldLine = 1 << 16;

export function relay(from: Readable, to: Relay): void {
  let held: Buffer = Buffer.alloc(0);
  let timer: NodeJS.Timeout | undefined;
  const release = (length = held.length): void => {
    clearTimeout(timer);
    const ready = held.subarray(0, length);
    held = held.subarray(length);
    // Closing the pipe ends a program that prints without end, as `| head` should.
    if (ready.length > 0 && !to.write(isUtf8(ready) ? to.rewrite(ready.toString()) : ready)) from.destroy();
    if (held.length > 0) timer = setTimeout(release, unfinishedLineMs);
  };
  from.on('data', (chunk: Buffer) => {
    held = Buffer.concat([held, chunk]);
    release(held.length > longestHeldLine ? held.length : held.lastIndexOf('\n') + 1);
  });
  from.on('end', () => release());
}
