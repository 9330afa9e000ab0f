import type { CodeTexts } from './code-text';

export const manifestTexts = {
  M057_MANIFEST_E001: {
    meaning: 'The file cannot be read as TOML, so none of its keys were checked.',
    cases: [
      [
        'A quote or bracket is not closed, a key is there twice, or a name such as `@acme/json` is not in quotes.',
        'Correct the place shown.',
      ],
      ['Text pasted from a document brought curly quotes.', 'Type straight quotes in their place.'],
      ['The file is in a legacy code page.', 'Save it as UTF-8.'],
    ],
  },
  M057_MANIFEST_E002: {
    meaning: 'A table lacks a key that it cannot do without.',
    cases: [
      ['There is no `[package]`, or it has no `name` or no `version`.', 'Add what the hint shows.'],
      [
        "A dependency's table has no `version`, `path`, `git` or `workspace`.",
        'Add a range, such as `version = "^1.0"`.',
      ],
      ['`mochi.workspace.toml` has no `members`.', 'Add `members = ["packages/*"]` under `[workspace]`.'],
    ],
  },
  M057_MANIFEST_E003: {
    meaning:
      'A name is `name` or `@scope/name`. Each part is up to 64 of `a-z`, `0-9`, `-` and `_`, and starts with a letter or digit.',
    cases: [
      ['It has a capital, a space or a dot, or a scope without its `@`.', 'Write it in that form.'],
      ['`new` or `init` took the name from the folder.', 'Give another with `--name`.'],
      ['Windows keeps the name for a device, as it does `con`, `nul` and `aux`.', 'Choose another.'],
    ],
  },
  M057_MANIFEST_E004: {
    meaning: 'A version is three numbers in quotes, such as `"1.0.0"` or `"1.0.0-rc.1"`.',
    cases: [
      ['The quotes or a number are missing, or it starts with `v`.', 'Write it in full.'],
      ['`min-mochi-version` holds a range.', 'Write one version, such as `"0.10"`, or put the range in `mochi`.'],
    ],
  },
  M057_MANIFEST_E005: {
    meaning: '`license` must be an SPDX expression, so that programs can read it.',
    cases: [
      [
        "It is a licence's everyday name, such as `Apache 2`.",
        'Write its SPDX id, such as `Apache-2.0`. `OR` and `AND` join several.',
      ],
      ['The terms are your own.', 'Write `LicenseRef-` and a name for them.'],
    ],
  },
  M057_MANIFEST_E006: {
    meaning:
      "A range, in a manifest or on the command line, does not parse. Ranges are Cargo's: `^1.2`, `~1.2.3`, `=1.2.3`, `1.2.*` or `>=1.2, <3`.",
    cases: [
      ["It uses npm's `||` or a hyphen range.", 'Write one range that spans the versions, such as `>=1.2, <3`.'],
      ['It is a number without quotes.', 'Put it in quotes.'],
    ],
  },
  M057_MANIFEST_E007: {
    meaning:
      'The capabilities are `clock`, `env`, `ffi`, `fs.read`, `fs.write`, `net.dial`, `net.listen`, `proc.spawn` and `random`.',
    cases: [
      ['The name is mistyped, or is a group such as `net`.', 'Write each one in full.'],
      [
        '`optional_features` names one that the package does not list as optional.',
        'Add it to `optional` under `[capabilities]`.',
      ],
    ],
  },
  M057_MANIFEST_E008: {
    meaning:
      'The targets are `beam`, `c`, `dotnet`, `jvm`, `kotlin`, `python`, `rust`, `swift`, `typescript` and `vm3`. A dependency may also be for a platform, such as `linux-x86_64`.',
    cases: [
      [
        'The name is mistyped, or is that of an ecosystem, such as `npm`.',
        "Write the target's name, such as `typescript`.",
      ],
    ],
  },
  M057_MANIFEST_E009: {
    meaning: "`workspace = true` takes a dependency from the workspace's root, and the root does not have it.",
    cases: [
      [
        'The name is neither a member nor in `[workspace.dependencies]`.',
        'Add it to that table, or give the dependency a range of its own.',
      ],
      [
        'The package is in no workspace.',
        'Make it a member with `mochi pkg workspace add PATH`, or give the dependency a range.',
      ],
      ["The root's own entry says `workspace = true`.", 'Give that entry a range, a `path` or a `git` address.'],
    ],
  },
  M057_MANIFEST_E010: {
    meaning: 'An entry of `[features]` may list other features, dependencies, and `dependency/feature`.',
    cases: [
      [
        'The name is mistyped, or its dependency was removed.',
        'Correct or remove the entry, or add the dependency with `optional = true`.',
      ],
    ],
  },
  M057_MANIFEST_E011: {
    meaning: "A target's `overrides` replaces a file with one that is not there.",
    cases: [
      [
        "The file was moved, or the path does not start from the manifest's folder.",
        'Correct the path, or create the file.',
      ],
    ],
  },
  M057_MANIFEST_E012: {
    meaning:
      'An unknown key at the top of a manifest is an error, since a mistyped table would be passed over with all that it holds.',
    cases: [
      ['A table is mistyped, such as `[dependancies]`.', 'Take the name that the hint offers.'],
      ['A key such as `name` stands above `[package]`.', 'Move it below.'],
      ["`mochi.workspace.toml` holds a package's table.", 'Move it to the `mochi.toml` of a member.'],
    ],
  },
  M057_MANIFEST_E013: {
    meaning: 'The key is known, and its value is not of the kind that it takes.',
    cases: [
      ['A string stands where a list belongs, or the like.', 'Write the type that the message names.'],
      ['A dependency has two sources, or two of `branch`, `tag` and `rev`.', 'Keep one.'],
      ['A path, duration, git address or feature name is malformed.', 'Write it in the form that the hint shows.'],
    ],
  },
  M057_MANIFEST_E014: {
    meaning: 'This mochid reads `edition = "2026"` and `mochi-manifest = 1`.',
    cases: [
      ['The manifest was written for a later version.', 'Upgrade mochid.'],
      ['The value is mistyped.', 'Correct it, or leave the key out.'],
    ],
  },
  M057_MANIFEST_E015: {
    meaning: 'A manifest may have 1 MiB, and 64 levels of nesting.',
    cases: [
      [
        'Another file was saved under its name, or a program wrote it wrongly.',
        'Restore it from version control, or flatten the value shown.',
      ],
    ],
  },
} satisfies CodeTexts;
