import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { join } from 'node:path';

export type Env = Record<string, string | undefined>;
export type Bin = 'mochi-pkg' | 'mochi' | 'mochid';

export const distFolder = join(import.meta.dirname, '../../dist');

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** A built command while it runs. */
export class RunningCommand {
  readonly child: ChildProcessWithoutNullStreams;
  readonly ended: Promise<Outcome>;
  stdout = '';
  stderr = '';

  constructor(program: string, words: string[], cwd: string, env: Env) {
    const [first, ...rest] = /\.m?js$/.test(program) ? [process.execPath, program] : [program];
    this.child = spawn(first, [...rest, ...words], { cwd, env });
    for (const name of ['stdout', 'stderr'] as const) {
      const decoder = new TextDecoder();
      this.child[name].on('data', (chunk) => {
        this[name] += decoder.decode(chunk, { stream: true });
        this.child.emit('output');
      });
    }
    this.ended = new Promise((resolve, reject) => {
      this.child.on('error', reject);
      this.child.on('close', (status) => resolve({ status, stdout: this.stdout, stderr: this.stderr }));
    });
  }

  /** Waits until stdout or stderr matches, and fails if the command ends first. */
  waitFor(pattern: RegExp) {
    return new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(this.stdout) ?? pattern.exec(this.stderr);
        if (!match) return;
        this.child.off('output', look);
        resolve(match);
      };
      this.child.on('output', look);
      look();
      this.ended.then(
        () => reject(new Error(`ended without printing ${pattern}:\n${this.stdout}${this.stderr}`)),
        reject,
      );
    });
  }

  stop(signal: NodeJS.Signals = 'SIGINT') {
    this.child.kill(signal);
    return this.ended;
  }
}
