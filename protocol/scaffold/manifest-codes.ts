import type { CodeTable } from '../code-table';

export const manifestCodes = {
  M057_MANIFEST_E001: {
    exitStatus: 2,
    title: 'the manifest is not valid TOML',
    meaning: 'The file cannot be read as TOML, so none of its keys were checked.',
    cases: [
      {
        cause:
          'A quote or bracket is not closed, a key is there twice, or a name such as `@acme/json` is not in quotes.',
        fix: 'Correct the place shown.',
      },
      { cause: 'Text pasted from a document brought curly quotes.', fix: 'Type straight quotes in their place.' },
      { cause: 'The file is in a legacy code page.', fix: 'Save it as UTF-8.' },
    ],
  },
  M057_MANIFEST_E002: {
    exitStatus: 2,
    title: 'a required key is missing',
    meaning: 'A table lacks a key that it cannot do without.',
    cases: [
      { cause: 'There is no `[package]`, or it has no `name` or no `version`.', fix: 'Add what the hint shows.' },
      {
        cause: "A dependency's table has no `version`, `path`, `git` or `workspace`.",
        fix: 'Add a range, such as `version = "^1.0"`.',
      },
      { cause: '`mochi.workspace.toml` has no `members`.', fix: 'Add `members = ["packages/*"]` under `[workspace]`.' },
    ],
  },
  M057_MANIFEST_E003: {
    exitStatus: 2,
    title: 'invalid package name',
    meaning:
      'A name is `name` or `@scope/name`. Each part is up to 64 of `a-z`, `0-9`, `-` and `_`, and starts with a letter or digit.',
    cases: [
      { cause: 'It has a capital, a space or a dot, or a scope without its `@`.', fix: 'Write it in that form.' },
      { cause: '`new` or `init` took the name from the folder.', fix: 'Give another with `--name`.' },
      { cause: 'Windows keeps the name for a device, as it does `con`, `nul` and `aux`.', fix: 'Choose another.' },
    ],
  },
  M057_MANIFEST_E004: {
    exitStatus: 2,
    title: 'invalid version',
    meaning: 'A version is three numbers in quotes, such as `"1.0.0"` or `"1.0.0-rc.1"`.',
    cases: [
      { cause: 'The quotes or a number are missing, or it starts with `v`.', fix: 'Write it in full.' },
      {
        cause: '`min-mochi-version` holds a range.',
        fix: 'Write one version, such as `"0.10"`, or put the range in `mochi`.',
      },
    ],
  },
  M057_MANIFEST_E005: {
    exitStatus: 2,
    title: 'invalid licence expression',
    meaning: '`license` must be an SPDX expression, so that programs can read it.',
    cases: [
      {
        cause: "It is a licence's everyday name, such as `Apache 2`.",
        fix: 'Write its SPDX id, such as `Apache-2.0`. `OR` and `AND` join several.',
      },
      { cause: 'The terms are your own.', fix: 'Write `LicenseRef-` and a name for them.' },
    ],
  },
  M057_MANIFEST_E006: {
    exitStatus: 2,
    title: 'invalid version range',
    meaning:
      "A range, in a manifest or on the command line, does not parse. Ranges are Cargo's: `^1.2`, `~1.2.3`, `=1.2.3`, `1.2.*` or `>=1.2, <3`.",
    cases: [
      {
        cause: "It uses npm's `||` or a hyphen range.",
        fix: 'Write one range that spans the versions, such as `>=1.2, <3`.',
      },
      { cause: 'It is a number without quotes.', fix: 'Put it in quotes.' },
    ],
  },
  M057_MANIFEST_E007: {
    exitStatus: 2,
    title: 'unknown capability',
    meaning:
      'The capabilities are `clock`, `env`, `ffi`, `fs.read`, `fs.write`, `net.dial`, `net.listen`, `proc.spawn` and `random`.',
    cases: [
      { cause: 'The name is mistyped, or is a group such as `net`.', fix: 'Write each one in full.' },
      {
        cause: '`optional_features` names one that the package does not list as optional.',
        fix: 'Add it to `optional` under `[capabilities]`.',
      },
    ],
  },
  M057_MANIFEST_E008: {
    exitStatus: 2,
    title: 'unknown target',
    meaning:
      'The targets are `beam`, `c`, `dotnet`, `jvm`, `kotlin`, `python`, `rust`, `swift`, `typescript` and `vm3`. A dependency may also be for a platform, such as `linux-x86_64`.',
    cases: [
      {
        cause: 'The name is mistyped, or is that of an ecosystem, such as `npm`.',
        fix: "Write the target's name, such as `typescript`.",
      },
    ],
  },
  M057_MANIFEST_E009: {
    exitStatus: 2,
    title: 'the workspace has no value to inherit',
    meaning: "`workspace = true` takes a dependency from the workspace's root, and the root does not have it.",
    cases: [
      {
        cause: 'The name is neither a member nor in `[workspace.dependencies]`.',
        fix: 'Add it to that table, or give the dependency a range of its own.',
      },
      {
        cause: 'The package is in no workspace.',
        fix: 'Make it a member with `mochi pkg workspace add PATH`, or give the dependency a range.',
      },
      {
        cause: "The root's own entry says `workspace = true`.",
        fix: 'Give that entry a range, a `path` or a `git` address.',
      },
    ],
  },
  M057_MANIFEST_E010: {
    exitStatus: 2,
    title: 'a feature lists something that is not declared',
    meaning: 'An entry of `[features]` may list other features, dependencies, and `dependency/feature`.',
    cases: [
      {
        cause: 'The name is mistyped, or its dependency was removed.',
        fix: 'Correct or remove the entry, or add the dependency with `optional = true`.',
      },
    ],
  },
  M057_MANIFEST_E011: {
    exitStatus: 2,
    title: 'an override file does not exist',
    meaning: "A target's `overrides` replaces a file with one that is not there.",
    cases: [
      {
        cause: "The file was moved, or the path does not start from the manifest's folder.",
        fix: 'Correct the path, or create the file.',
      },
    ],
  },
  M057_MANIFEST_E012: {
    exitStatus: 2,
    title: 'unknown top-level key',
    meaning:
      'An unknown key at the top of a manifest is an error, since a mistyped table would be skipped with all that it holds.',
    cases: [
      { cause: 'A table is mistyped, such as `[dependancies]`.', fix: 'Take the name that the hint offers.' },
      { cause: 'A key such as `name` stands above `[package]`.', fix: 'Move it below.' },
      { cause: "`mochi.workspace.toml` holds a package's table.", fix: 'Move it to the `mochi.toml` of a member.' },
    ],
  },
  M057_MANIFEST_E013: {
    exitStatus: 2,
    title: 'a value has the wrong type or form',
    meaning: 'The key is known, and its value is not of the kind that it takes.',
    cases: [
      { cause: 'A string stands where a list belongs, or the like.', fix: 'Write the type that the message names.' },
      { cause: 'A dependency has two sources, or two of `branch`, `tag` and `rev`.', fix: 'Keep one.' },
      {
        cause: 'A path, duration, git address or feature name is malformed.',
        fix: 'Write it in the form that the hint shows.',
      },
    ],
  },
  M057_MANIFEST_E014: {
    exitStatus: 2,
    title: 'the edition or schema is newer than this client',
    meaning: 'This mochid reads `edition = "2026"` and `mochi-manifest = 1`.',
    cases: [
      { cause: 'The manifest was written for a later version.', fix: 'Upgrade mochid.' },
      { cause: 'The value is mistyped.', fix: 'Correct it, or leave the key out.' },
    ],
  },
  M057_MANIFEST_E015: {
    exitStatus: 2,
    title: 'the manifest is too large or too deeply nested',
    meaning: 'A manifest may have 1 MiB, and 64 levels of nesting.',
    cases: [
      {
        cause: 'Another file was saved under its name, or a program wrote it wrongly.',
        fix: 'Restore it from version control, or flatten the value shown.',
      },
    ],
  },
} satisfies CodeTable;
