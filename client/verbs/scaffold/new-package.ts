import { usageError } from '../../../protocol/failure';
import type { CreatedPackage, initMethod, newMethod } from '../../../protocol/scaffold/scaffold';
import { argument, option, optionalArgument, toggle, type ValuesOf } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { bold } from '../../output/paint';
import type { Session } from '../../session';

const inputs = {
  bin: toggle('Make a program (the default)'),
  lib: toggle('Make a library'),
  name: option('NAME', "The package's name, if it is not the folder's"),
};

export const newVerb = defineVerb({
  name: 'new',
  summary: 'Create a package in a new folder',
  details: 'Inside a workspace, the package becomes a member.',
  examples: ['new hello', 'new @acme/parser --lib', 'new packages/cli --name @acme/cli'],
  inputs: { path: argument('PATH', 'The folder, or a scoped name'), ...inputs },
  changesFiles: true,
  call: (input, session) => session.call<typeof newMethod>('new', { path: input.path, ...paramsOf(input) }),
  render,
});

export const initVerb = defineVerb({
  name: 'init',
  summary: 'Make a folder a package',
  details: 'Files that are already there stay as they are.',
  examples: ['init', 'init --lib --name @acme/parser'],
  inputs: { path: optionalArgument('PATH', 'The folder, if not the current one'), ...inputs },
  changesFiles: true,
  call: (input, session) => session.call<typeof initMethod>('init', { path: input.path, ...paramsOf(input) }),
  render,
});

function paramsOf({ bin, lib, name }: ValuesOf<typeof inputs>): { name?: string; kind: CreatedPackage['kind'] } {
  if (bin && lib) throw usageError('`--bin` and `--lib` cannot go together', 'give one of the two');
  return { name, kind: lib ? 'lib' : 'bin' };
}

function render(
  { name, kind, directory, workspace }: CreatedPackage,
  out: Output,
  _input: unknown,
  session: Session,
): void {
  const what = `${kind === 'lib' ? 'library' : 'program'} ${bold(name)} in ${out.path(directory)}`;
  const membership = workspace === undefined ? '' : ', as a member of the workspace';
  out.summary(`${session.flags.dryRun ? 'Would create' : 'Created'} the ${what}${membership}`);
}
