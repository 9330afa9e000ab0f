import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildId, productVersion } from '../protocol/build';
import { exitStatusOf } from '../protocol/codes';
import type { Caller } from '../protocol/daemon/caller';
import { problemOf } from '../protocol/failure';
import { ProblemError } from '../protocol/problem';
import { helpText } from './command-line/help';
import { beforeDashes, type Command, parseCommandLine } from './command-line/parse';
import { withManifestPath, withRegistryName } from './command-line/places';
import { forRendering } from './output/foreign-text';
import { Output } from './output/output';
import { TraceFile } from './output/trace-file';
import { Session } from './session';
import { verbTable } from './verbs';

const signalStatus = { SIGINT: 130, SIGTERM: 143 };

/** Runs `mochi pkg` with these words and gives its exit status. It prints every failure and never throws. */
export async function runCommand(words: readonly string[], caller: Caller): Promise<number> {
  // Read ahead of parsing, since they also decide how a usage error is printed.
  const has = (flag: string): boolean => beforeDashes(words).includes(flag);
  const settings = { caller, cwd: '', json: has('--json'), noColor: has('--no-color'), quiet: false };
  let out = new Output(settings);
  let session: Session | undefined;
  const run = async (): Promise<number> => {
    const command = parseCommandLine(words, Object.values(verbTable).flat());
    if (command.kind !== 'verb') return describeSelf(command, out, settings.json);
    const startedIn = workingDirectory(caller);
    const { json, noColor, quiet, verbose, directory } = command.flags;
    const asked = { ...settings, cwd: startedIn, json, noColor, quiet, verbose };
    out = new Output(asked);
    const folder = directory === undefined ? startedIn : existingFolder(resolve(startedIn, directory));
    const { verb, input, flags, cwd } = withManifestPath(withRegistryName(command, folder), folder);
    const invocation = {
      directory: cwd === startedIn ? undefined : out.path(cwd),
      registry: flags.registry,
      members: flags.package,
    };
    out = new Output({ ...asked, invocation });
    const trace = flags.trace === undefined ? undefined : new TraceFile(resolve(cwd, flags.trace));
    session = new Session(cwd, caller, flags, out, verb.inProcess === true, trace);

    const result = await verb.call(input, session).finally(() => trace?.close());
    if (flags.json && result !== undefined) out.json(result);
    else verb.render(forRendering(result), out, input, session);
    return (await verb.after?.(result, session, input)) ?? (await verb.exitStatus?.(result, input)) ?? 0;
  };
  const fail = async (error: unknown): Promise<number> => {
    const problem = problemOf(error);
    out.failure(problem);
    return (session?.interruptedBy && signalStatus[session.interruptedBy]) ?? (await exitStatusOf(problem.code));
  };
  const status = await run().catch(fail);
  await session?.disconnect();
  return out.finish(status);
}

function describeSelf(command: Exclude<Command, { kind: 'verb' }>, out: Output, json: boolean): number {
  if (command.kind === 'help') out.line(helpText(command.topic, verbTable, command.listsAll));
  else if (json) out.json({ version: productVersion, build: buildId });
  else out.line(`mochi-pkg ${productVersion} (${buildId})`);
  return 0;
}

function workingDirectory(caller: Caller): string {
  const folder = caller.workingDirectory();
  if (folder !== undefined) return folder;
  throw new ProblemError({
    code: 'M057_IO_E001',
    message: 'the current folder no longer exists',
    hint: 'change to a folder that does',
  });
}

function existingFolder(path: string): string {
  try {
    if (statSync(path).isDirectory()) return path;
  } catch {
    // Missing or out of reach: the problem below covers both.
  }
  throw new ProblemError({
    code: 'M057_IO_E001',
    message: `there is no folder \`${path}\``,
    hint: 'check the path after `-C`',
  });
}
