import { isAbsolute, relative, sep } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { usageError } from '../../protocol/failure';
import type { Program } from '../../protocol/programs/link';
import { shellWord } from '../../protocol/shell-word';
import type { Session } from '../session';
import { type PlaceMapping, placeMapper } from './original-places';
import { commandFor, type Relay, runCompiler } from './run-compiler';
import { countText, countVerdicts, type TestCount } from './test-count';

export interface Outcome {
  /** The highest of the programs'. */
  readonly status: number;
  readonly tests?: TestCount;
  /** Their output is here with `--json`, and else went to the terminal. */
  readonly programs: readonly (Program & { status: number; stdout?: string; stderr?: string })[];
}

/** Only flags mean anything to the compiler, and its own complaint would not say why. */
export function refuseArguments(verb: 'run' | 'test', words: readonly string[]): void {
  const word = words.find((word) => !/^--?[a-z]/i.test(word));
  if (word === undefined) return;
  throw usageError(
    `cannot pass on \`${word}\`: the Mochi compiler gives a program no arguments, and takes only its own flags`,
    verb === 'test'
      ? `to choose tests, run \`mochi pkg test ${shellWord(word)}\``
      : 'pipe the text to the program, and read it there with `input()`',
  );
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
  const tests = verb === 'test' ? { passed: 0, failed: 0, notRun: 0 } : undefined;
  const isPlain = flags.noColor || Boolean(env.NO_COLOR);
  for (const program of programs) {
    const given = asArgument(cwd, program.file);
    if (session.caller.leaveToLauncher) {
      const mapping: PlaceMapping = { program, givenPath: given, shownFrom: session.caller.workingDirectory() ?? cwd };
      const run = { words: [verb, given, ...words], cwd, env };
      session.caller.leaveToLauncher({
        ...run,
        ...commandFor(run),
        mapping: program.map ? JSON.stringify(mapping) : '',
      });
      break;
    }
    const withPlaces = placeMapper(program, given, out.path);
    // The compiler paints its reports whatever the terminal, and whatever the user asked for.
    const mapPlaces = isPlain ? (text: string) => stripVTControlCharacters(withPlaces(text)) : withPlaces;
    const captured = { stdout: '', stderr: '' };
    const relayOf = (name: keyof typeof captured, rewrite: Relay['rewrite']): Relay | undefined => {
      const isKept = flags.json || (tests && name === 'stdout');
      const write = (data: string | Uint8Array): boolean => {
        if (isKept) captured[name] += Buffer.from(data).toString();
        // The compiler's own bytes, colours and all, which is why they do not go through `Output`.
        return flags.json || session.caller[name].write(data);
      };
      return isKept || program.map ? { rewrite, write } : undefined;
    };
    const stdout = relayOf('stdout', verb === 'run' ? fromStackTraceOn(mapPlaces) : mapPlaces);
    const stderr = relayOf('stderr', mapPlaces);
    const { status, interrupted } = await runCompiler({ words: [verb, given, ...words], cwd, env, stdout, stderr });
    ended.push({ ...program, status, ...(flags.json ? captured : {}) });
    if (tests) countVerdicts(tests, captured.stdout, program.tests?.length ?? 0);
    if (interrupted) break;
  }
  if (tests && !flags.json) out.summary(programs.length > 0 ? `\n${countText(tests)}` : 'No file has a `test` block');
  return { status: Math.max(0, ...ended.map(({ status }) => status)), tests, programs: ended };
}

/** A program's own output is left alone. The compiler prints a stack trace after it, on the same stream. */
export function fromStackTraceOn(rewrite: Relay['rewrite']): Relay['rewrite'] {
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
