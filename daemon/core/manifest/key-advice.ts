// Keys that people bring from Cargo.toml, pyproject.toml and package.json, where no near spelling of ours would help.

import type { KeyPath } from './manifest';

const overrides = 'use `[workspace.overrides]`';
const entry = 'the entry file is `src/main.mochi`, or the `entrypoint` of a `[targets.<target>]` table';
const compiler = 'the range of compilers is `mochi`';

const advice = new Map([
  ['project', 'call the table `[package]`'],
  ['lib', entry],
  ['bin', entry],
  ['patch', overrides],
  ['replace', overrides],
  ['overrides', overrides],
  ['resolutions', overrides],
  ['dependency-groups', 'use `[dev-dependencies]`'],
  ['optional-dependencies', 'give each `optional = true` in `[dependencies]`, and list it under `[features]`'],
  ['tool', "put another tool's settings under `[package.metadata]`"],
  ['package.main', entry],
  ['package.rust-version', compiler],
  ['package.requires-python', compiler],
  ['package.engines', compiler],
  ['package.private', 'write `publish = false`'],
  ['package.files', 'did you mean `include`?'],
  [
    'package.dependencies',
    'make it a table of its own, `[dependencies]`, with a line such as `json = "^1.2"` for each',
  ],
  ['workspace.packages', 'did you mean `members`?'],
  ['workspace.default-members', 'choose members on the command line, with `-p`'],
]);

const dependencyAdvice = new Map([
  ['extras', 'did you mean `features`?'],
  ['index', 'did you mean `registry`?'],
  ['ref', 'write `branch`, `tag` or `rev`'],
  ['commit', 'did you mean `rev`?'],
  ['url', 'a dependency comes from a `registry`, a `path` or a `git` address'],
  ['subdirectory', 'remove it: the package is found by its name, wherever it is in the repository'],
]);

export function adviceOnKey(path: KeyPath): string | undefined {
  const isOfDependency = /dependencies$|^overrides$/.test(String(path.at(-3)));
  return isOfDependency ? dependencyAdvice.get(String(path.at(-1))) : advice.get(path.join('.'));
}
