import { isAbsolute, relative, sep } from 'node:path';
import type { Program } from '../../protocol/programs/link';
import type { Session } from '../session';
import { placeMapper } from './original-places';
import { type Relay, runCompiler } from './run-compiler';

export interface Outcome {
  /** The highest of the programs'. */
  readonly status: number;
  /** Their output is here with `--json`, and else went to the terminal. */
  readonly programs: readonly (Program & { status: number; stdout?: string; stderr?: string })[];
}

/** Gives each program to a verb of the compiler, followed by `words`. A failure stops none of the rest. */
export async function runPrograms(
  session: Session,
  verb: 'run' | 'test' | 'build',
  programs: readonly Program[],
  words: readonly string[],
): Promise<Outcome> {
  await session.disconnect();
  const { cwd, env, flags, out } = session;
  const ended: Outcome['programs'][number][] = [];
  for (const program of programs) {
    const given = asArgument(cwd, program.file);
    const mapPlaces = placeMapper(program, given, out.path);
    const captured = { stdout: '', stderr: '' };
    const relayOf = (name: keyof typeof captured, rewrite: Relay['rewrite']): Relay | undefined => {
      // The compiler's own bytes, colours and all, which is why they do not go through `Output`.
      if (!flags.json) return program.map ? { rewrite, write: (data) => session.caller[name].write(data) } : undefined;
      const write = (data: string | Uint8Array): boolean => {
        captured[name] += Buffer.from(data).toString();
        return true;
      };
      return { rewrite, write };
    };
    const stdout = relayOf('stdout', verb === 'run' ? fromStackTraceOn(mapPlaces) : mapPlaces);
    const stderr = relayOf('stderr', mapPlaces);
    const { status, interrupted } = await runCompiler({ words: [verb, given, ...words], cwd, env, stdout, stderr });
    ended.push({ ...program, status, ...(flags.json ? captured : {}) });
    if (interrupted) break;
  }
  return { status: Math.max(0, ...ended.map(({ status }) => status)), programs: ended };
}

/** A program's own output is left alone. The compiler prints a stack trace after it, on the same stream. */
function fromStackTraceOn(rewrite: Relay['rewrite']): Relay['rewrite'] {
  let inTrace = false;
  return (text) => {
    const start = inTrace ? 0 : text.search(/^call graph: __main\b/m);
    inTrace = start >= 0;
    return inTrace ? text.slice(0, start) + rewrite(text.slice(start)) : text;
  };
}

/** Relative, to keep the compiler's messages short, and never like a flag. */
function asArgument(cwd: string, file: string): string {
  const path = relative(cwd, file);
  return isAbsolute(path) || !path.startsWith('-') ? path : `.${sep}${path}`;
}
