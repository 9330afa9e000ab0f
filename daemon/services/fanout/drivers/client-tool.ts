// Running an ecosystem's own client, which knows its registry and its credentials.

import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { type Environment, fanOutSecret } from '../../../../protocol/environment';
import { ProblemError } from '../../../../protocol/problem';
import { programsOnPath } from '../../../../protocol/programs/find-compiler';
import { errorCode, fileProblem } from '../../../io/platform/file-errors';
import { runProcess } from '../../../io/platform/process';
import type { Files } from './driver';
import { failed } from './errors';
import { type DriverHost, maskCredentials } from './host';

export interface ClientOutput {
  readonly ok: boolean;
  readonly stdout: string;
  /** Both streams, fit to show. */
  readonly output: string;
}

export class Client {
  readonly #command: readonly [string, ...string[]];

  constructor(
    readonly name: string,
    private readonly host: DriverHost,
    private readonly variables: Environment = {},
  ) {
    const command = commandFor(name, host.env);
    if (!command) throw missingClient(name, 'is not on `PATH`');
    this.#command = command;
  }

  static isInstalled(name: string, env: Environment): boolean {
    return commandFor(name, env) !== undefined;
  }

  async run(args: readonly string[], cwd: string = this.host.cwd): Promise<ClientOutput> {
    const { task, env: all } = this.host;
    // Cargo runs the build scripts of dependencies, which have no business with another registry's key.
    const harmless = Object.entries(all).filter(([name]) => !fanOutSecret.test(name));
    const env = { ...Object.fromEntries(harmless), NO_COLOR: '1', ...this.variables };
    const [program, ...first] = this.#command;
    try {
      const { status, stdout, stderr } = await runProcess(program, [...first, ...args], {
        cwd,
        env,
        signal: task.signal,
      });
      return { ok: status === 0, stdout, output: maskCredentials(stripVTControlCharacters(stdout + stderr), all) };
    } catch (error) {
      task.signal.throwIfAborted();
      throw missingClient(this.name, `cannot be started (${errorCode(error)})`);
    }
  }

  async must(args: readonly string[], cwd?: string): Promise<ClientOutput> {
    const said = await this.run(args, cwd);
    if (said.ok) return said;
    throw this.failure(args[0], said);
  }

  failure(verb: string | undefined, { output }: ClientOutput): ProblemError {
    return failed(`\`${this.name} ${verb}\` failed`, output);
  }
}

/** Writes files into a folder of the scratch folder, and gives that folder. */
export async function stageFiles({ scratch }: DriverHost, name: string, files: Files): Promise<string> {
  const folder = join(scratch, name);
  try {
    for (const [path, content] of files) {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), content);
    }
  } catch (error) {
    throw fileProblem(error, 'write', folder);
  }
  return folder;
}

/** On Windows `npm` is a batch file, which cannot be started without a shell, so its script is. */
function commandFor(name: string, env: Environment): [string, ...string[]] | undefined {
  const isWindows = process.platform === 'win32';
  const program = programsOnPath(isWindows ? `${name}.exe` : name, env).find(existsSync);
  if (program) return [program];
  const script = programsOnPath(`node_modules/${name}/bin/${name}-cli.js`, env).find(existsSync);
  return isWindows && script ? [process.execPath, script] : undefined;
}

function missingClient(name: string, fault: string): ProblemError {
  return new ProblemError({
    code: 'M057_FAN_E001',
    message: `\`${name}\` ${fault}`,
    hint: 'install it, or write the artifacts with `--no-upload --out DIR` and upload them from elsewhere',
  });
}
