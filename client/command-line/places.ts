// The flags whose meaning depends on what is on disk.

import { statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { usageError } from '../../protocol/failure';
import { ProblemError } from '../../protocol/problem';
import { globalFlags } from './global-flags';
import type { Inputs } from './inputs';
import type { Command } from './parse';

type VerbCommand = Extract<Command, { kind: 'verb' }>;

const manifestNames = ['mochi.toml', 'mochi.workspace.toml'];

/** In cargo, `--registry` takes an alternate's name. Here a word that is no folder is passed to `--from` or `--to`. */
export function withRegistryName(command: VerbCommand, cwd: string): VerbCommand {
  const { verb, input, flags } = command;
  const key = ['from', 'to'].find((each) => /^(NAME|REGISTRY)$/.test(verb.inputs?.[each]?.placeholder ?? ''));
  const { registry = '' } = flags;
  if (!key || input[key] !== undefined || !/^\w[\w-]*$/.test(registry) || kindOf(resolve(cwd, registry)))
    return command;
  return { ...command, input: { ...input, [key]: registry }, flags: { ...flags, registry: undefined } };
}

/** The folder to work in. Unlike `-C`, `--manifest-path` leaves other paths where they are, so they are made absolute. */
export function withManifestPath(command: VerbCommand, cwd: string): VerbCommand & { cwd: string } {
  const { verb, input, flags } = command;
  if (flags.manifestPath === undefined) return { ...command, cwd };
  return {
    ...command,
    cwd: projectFolder(resolve(cwd, flags.manifestPath)),
    input: withAbsolutePaths(input, verb.inputs ?? {}, cwd),
    flags: withAbsolutePaths(flags, globalFlags, cwd),
  };
}

/** uv's `--project` gives the folder. */
function projectFolder(path: string): string {
  const isFolder = kindOf(path) === 'folder';
  if (!isFolder && !manifestNames.includes(basename(path))) {
    throw usageError(`\`${path}\` is not a manifest`, 'give the path of a `mochi.toml` or a `mochi.workspace.toml`');
  }
  const files = isFolder ? manifestNames.map((name) => resolve(path, name)) : [path];
  if (files.some((file) => kindOf(file) === 'file')) return isFolder ? path : dirname(path);
  const hint = 'check the path after `--manifest-path`';
  throw new ProblemError({ code: 'M057_IO_E001', message: `there is no \`${files[0]}\``, hint });
}

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

/** A path is a value that help calls one, or that starts like one. */
function withAbsolutePaths<Values extends object>(values: Values, inputs: Inputs, cwd: string): Values {
  const entries = Object.entries(values).map(([key, value]) => {
    const { placeholder = '', form } = inputs[key] ?? {};
    const rebased = (text: unknown): unknown => {
      if (typeof text !== 'string' || text === '-' || form === 'pass-through') return text;
      const isRegistryFolder = key === 'registry' && !/^\w\w+:/.test(text);
      const isPath = isRegistryFolder || /^(DIR|FILE|PATH)$/.test(placeholder) || /^\.\.?([\\/]|$)/.test(text);
      // A final slash says that a folder is meant.
      return isPath ? resolve(cwd, text) + (/[\\/]$/.exec(text)?.[0] ?? '') : text;
    };
    return [key, Array.isArray(value) ? value.map(rebased) : rebased(value)];
  });
  return Object.fromEntries(entries);
}
