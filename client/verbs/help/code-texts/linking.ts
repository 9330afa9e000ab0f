import type { CodeTexts } from './code-text';

export const linkingTexts = {
  M057_RESOLVE_E001: {
    meaning:
      "An import's string is a path such as `./util`, or a package such as `@acme/json`, perhaps with `@` and a range. This one is neither.",
    cases: [
      ['It is empty, joins a path and a version, or has a malformed name or range.', 'Write it in one of those forms.'],
    ],
  },
  M057_RESOLVE_E003: {
    meaning:
      "A range in an import must overlap the manifest's, and hold the locked version. It never chooses a version itself.",
    cases: [
      [
        'The manifest moved on and the import did not, or the reverse.',
        'Make the two agree, or leave the version out of the import.',
      ],
    ],
  },
  M057_RESOLVE_E004: {
    meaning: 'A package may import only what its own manifest declares, for this target and these features.',
    cases: [
      ['It is not in the manifest, though another dependency may bring it in.', 'Run `mochi pkg add PACKAGE`.'],
      [
        'It is optional, for another target, or only a dev-dependency.',
        'Switch its feature on with `--features`, or move it to `[dependencies]`.',
      ],
      ['You meant a file.', 'Start the path with `./`.'],
    ],
  },
  M057_LINK_E001: {
    meaning: 'mochid reads each source file to find its imports and names, and could not read this one.',
    cases: [
      ['It has a syntax error, such as a string or bracket that is not closed.', 'Correct the place shown.'],
      [
        'It is in a legacy code page, or has curly quotes or invisible spaces.',
        'Save it as UTF-8, and type the character anew.',
      ],
      ['It is past a limit, such as 16 MiB.', 'Move its data into a file that it can `load`.'],
    ],
  },
  M057_LINK_E002: {
    meaning: 'There is nothing at the path of an import or a program.',
    cases: [
      ['The path is wrong. A relative import starts from the file that holds it.', 'Correct it.'],
      ['The package has no `src/main.mochi`.', "Create it, or name another file as a target's `entrypoint`."],
      ['A dependency is not installed.', 'Run `mochi pkg fetch`.'],
    ],
  },
  M057_LINK_E003: {
    meaning: 'A module runs after all that it imports, which a loop makes impossible. The message shows the loop.',
    cases: [["Two modules use each other's functions.", 'Move what they share into a module that imports neither.']],
  },
  M057_LINK_E004: {
    meaning: 'Only an `export fun` can be used from outside its module.',
    cases: [
      ['The function lacks `export`.', 'Add it.'],
      ['The name is a variable or a type.', 'Export a function that gives the value.'],
      ['The name is mistyped, or a new version has dropped it.', 'Take one of those that the hint offers.'],
    ],
  },
  M057_LINK_E005: {
    meaning: 'A package from a registry or git may import only its own files and its dependencies.',
    cases: [
      [
        "It imports a path that was outside its folder on its author's machine, or it is trying to read yours.",
        'Choose another version, and tell its authors.',
      ],
    ],
  },
  M057_LINK_E006: {
    meaning: "An import's name stands for a module, and only `name.function` can be written with it.",
    cases: [
      ['Two imports, or an import and a declaration, have one name.', 'Give the import another with `as`.'],
      ['The module is passed or assigned like a value.', 'Use one of its functions in its place.'],
    ],
  },
  M057_LINK_E007: {
    meaning: 'Linked modules share one file, so a `return` outside a function would end the whole program.',
    cases: [['A script is being imported as a module.', 'Move that code into a function.']],
  },
  M057_LINK_E008: {
    meaning:
      "A file in a target's `overrides` stands in wherever the original is imported, so it must export all that the original does.",
    cases: [['A function was added to only one of the two.', 'Export the same functions from both.']],
  },
  M057_LINK_E009: {
    meaning: 'The `[targets]` of your package, or of one that it imports, leaves out the target that it is linked for.',
    cases: [
      [
        '`--target` names one that the project was not resolved for.',
        'Add it to your own `[targets]` and lock again, which finds releases that support it, or choose another target.',
      ],
    ],
  },
  M057_LINK_E010: {
    meaning: '`check` found a dependency that no source file of the package imports. It stops nothing from running.',
    cases: [['It is left over, or was only just added.', 'Run `mochi pkg remove PACKAGE`, or import it.']],
  },
  M057_COMPILER_E001: {
    meaning:
      "mochid links programs, and the Mochi compiler runs them. It is `MOCHI_COMPILER`, else the first `mochi` on `PATH` that is not mochid's own.",
    cases: [
      ['It is not installed.', 'Download it from https://github.com/mochilang/mochi/releases, and put it on `PATH`.'],
      [
        '`MOCHI_COMPILER` names a file that is missing or cannot be run.',
        'Correct it, or unset it. `mochi pkg doctor` shows which compiler is found.',
      ],
    ],
  },
  M057_CAP_E002: {
    meaning:
      'A patch release may not require a capability that the release before it did not, since people take patches unread.',
    cases: [
      ['You are publishing one.', 'Publish it as the next minor version.'],
      [
        '`audit capabilities` found one among your dependencies.',
        'Stay on the earlier release, or read the change and pass it with `--since PACKAGE@VERSION`.',
      ],
    ],
  },
  M057_CAP_E006: {
    meaning:
      'The source uses something such as `fetch`, `load` or `now`, and `[capabilities]` has its capability neither as required nor as optional.',
    cases: [
      ['The package is yours.', 'Add the capability to `required` under `[capabilities]`, or remove the use.'],
      [
        'It is a dependency, which does more than it admits.',
        'Read the place shown before you trust it, and tell its authors.',
      ],
    ],
  },
  M057_CAP_E007: {
    meaning:
      '`audit capabilities --suspicious-as-error` found a change of a kind that attacks have used. It may be harmless.',
    cases: [
      [
        'A minor release added `ffi` or `proc.spawn`, or a patch release added build scripts.',
        'Read the change. If it is sound, pass it with `--since PACKAGE@VERSION`; else stay on the earlier release.',
      ],
    ],
  },
} satisfies CodeTexts;
