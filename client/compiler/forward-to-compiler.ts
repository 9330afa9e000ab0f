import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { exitStatusOf } from '../../protocol/codes';
import type { Caller } from '../../protocol/daemon/caller';
import { userHome } from '../../protocol/environment';
import { problemOf } from '../../protocol/failure';
import { requireCompiler } from '../../protocol/programs/find-compiler';
import type { runMethod, testMethod } from '../../protocol/programs/link';
import { dryRunFlag, type GlobalFlags, globalFlags, memberFlags } from '../command-line/global-flags';
import { flagName } from '../command-line/inputs';
import { Output } from '../output/output';
import { Session } from '../session';
import { runCompiler } from './run-compiler';
import { refuseArguments, runPrograms } from './run-programs';

/** Gives a `mochi` command line to the compiler, linked first if it runs, tests or builds a file of a project. */
export async function forwardToCompiler(words: readonly string[], caller: Caller): Promise<number> {
  const { env } = caller;
  // Most of the compiler's verbs can do without a working folder.
  const cwd = caller.workingDirectory() ?? '';
  const out = new Output({ caller, cwd, json: false, quiet: false, noColor: false });
  let session: Session | undefined;
  const run = async (): Promise<number> => {
    requireCompiler(env, cwd);
    const request = requestInProject(words, caller);
    if (!request) return (await runCompiler({ words, cwd, env })).status;
    const { verb, path, target, rest } = request;
    if (verb !== 'build') refuseArguments(verb, rest);
    session = new Session(cwd, caller, flagsAmong(words), out, false);
    const { programs } =
      verb === 'test'
        ? await session.call<typeof testMethod>('test', { paths: path === undefined ? [] : [path] })
        : await session.call<typeof runMethod>('run', { file: path, target });
    return (await runPrograms(session, verb, programs, rest)).status;
  };
  const fail = async (error: unknown): Promise<number> => {
    const problem = problemOf(error);
    out.failure(problem);
    return session?.interruptedBy ? 130 : await exitStatusOf(problem.code);
  };
  const status = await run().catch(fail);
  await session?.disconnect();
  return out.finish(status);
}

export function runsInProject(words: readonly string[], caller: Caller): boolean {
  return requestInProject(words, caller)?.verb === 'run';
}

function requestInProject(words: readonly string[], caller: Caller): LinkRequest | undefined {
  const [request, cwd] = [parseCompilerCommand(words), caller.workingDirectory()];
  return request && cwd && isInProject(resolve(cwd, request.path ?? '.'), userHome(caller.env)) ? request : undefined;
}

interface LinkRequest {
  readonly verb: 'run' | 'test' | 'build';
  readonly path?: string;
  readonly target?: string;
  /** The compiler's own arguments. */
  readonly rest: readonly string[];
}

/** The flags of ours that the compiler lacks, and that make sense here. */
const ownFlags = ['--offline', '--locked', '--frozen', '--no-daemon'];

function parseCompilerCommand([verb, ...words]: readonly string[]): LinkRequest | undefined {
  if (verb !== 'run' && verb !== 'test' && verb !== 'build') return undefined;
  if (words.some((word) => /^(-h$|--help$|-e|--expr(=|$))/.test(word))) return undefined;
  // Only `build` has flags that take a value, and they differ between releases, so its file is told by the name.
  const isPath = (word: string): boolean => !word.startsWith('-') && (verb !== 'build' || word.endsWith('.mochi'));
  const index = words.findIndex(isPath);
  const written = words.join(' ').match(/(?:^| )--target[= ](\S+)/)?.[1];
  return {
    verb,
    path: words[index],
    target:
      verb === 'build'
        ? written?.match(/^(beam|c|dotnet|jvm|kotlin|python|rust|swift|typescript)(?=-|$)/)?.[0]
        : undefined,
    rest: words.filter((word, at) => at !== index && !ownFlags.includes(word)),
  };
}

function flagsAmong(words: readonly string[]): GlobalFlags {
  const values = Object.entries({ ...globalFlags, ...dryRunFlag, ...memberFlags }).map(([key, input]) => {
    const name = flagName(key);
    return [key, input.read(ownFlags.includes(name) && words.includes(name) ? [''] : [], name)];
  });
  return Object.fromEntries(values) as GlobalFlags;
}

/** Asked here and not of the daemon, so that a file without a manifest starts nothing but the compiler. */
function isInProject(path: string, home: string): boolean {
  for (let folder = path; ; folder = dirname(folder)) {
    if (['mochi.toml', 'mochi.workspace.toml'].some((name) => existsSync(join(folder, name)))) return true;
    if (folder === resolve(home) || folder === dirname(folder)) return false;
  }
}
