import type { CodeTable } from '../code-table';

export const programsCodes = {
  M057_CAP_E002: {
    exitStatus: 1,
    title: 'a patch release added a capability',
    meaning:
      'A patch release may not require a capability that the release before it did not, since people take patches unread.',
    cases: [
      { cause: 'You are publishing one.', fix: 'Publish it as the next minor version.' },
      {
        cause: '`audit capabilities` found one among your dependencies.',
        fix: 'Stay on the earlier release, or read the change and pass it with `--since PACKAGE@VERSION`.',
      },
    ],
  },
  M057_CAP_E006: {
    exitStatus: 1,
    title: 'source code uses a capability that its package does not declare',
    meaning:
      'The source uses something such as `fetch`, `load` or `now`, and `[capabilities]` has its capability neither as required nor as optional.',
    cases: [
      {
        cause: 'The package is yours.',
        fix: 'Add the capability to `required` under `[capabilities]`, or remove the use.',
      },
      {
        cause: 'It is a dependency, which does more than it admits.',
        fix: 'Read the place shown, and tell its authors. To run it anyway, list the capability for it under `[capabilities.exceptions]`.',
      },
    ],
  },
  M057_CAP_E007: {
    exitStatus: 1,
    title: 'a release changed in a suspicious way',
    meaning:
      '`audit capabilities --suspicious-as-error` found a change of a kind that attacks have used. It may be harmless.',
    cases: [
      {
        cause: 'A minor release added `ffi` or `proc.spawn`, or a patch release added build scripts.',
        fix: 'Read the change. If it is sound, pass it with `--since PACKAGE@VERSION`; else stay on the earlier release.',
      },
    ],
  },
  M057_CAP_E008: {
    exitStatus: 1,
    title: 'a published program needs capabilities that you have not agreed to',
    meaning:
      '`exec` shows what a program and its dependencies may do, and runs it only with your consent, which it remembers.',
    cases: [
      {
        cause: 'It is the first run, or a new release needs more, and there is no terminal to ask in.',
        fix: 'Read the list. If you trust the program, add `--accept-capabilities`.',
      },
    ],
  },
  M057_COMPILER_E001: {
    exitStatus: 2,
    title: 'the Mochi compiler cannot be found or started',
    meaning:
      "mochid links programs, and the Mochi compiler runs them. It is `MOCHI_COMPILER`, else the first `mochi` on `PATH` that is not mochid's own.",
    cases: [
      {
        cause: 'It is not installed.',
        fix: 'Download it from https://github.com/mochilang/mochi/releases, and put it on `PATH`.',
      },
      {
        cause: '`MOCHI_COMPILER` names a file that is missing or cannot be run.',
        fix: 'Correct it, or unset it. `mochi pkg doctor` shows which compiler is found.',
      },
    ],
  },
  M057_LINK_E001: {
    exitStatus: 2,
    title: 'a Mochi file does not parse',
    meaning: 'mochid reads each source file to find its imports and names, and could not read this one.',
    cases: [
      {
        cause: 'It has a syntax error, such as a string or bracket that is not closed.',
        fix: 'Correct the place shown.',
      },
      {
        cause: 'It is in a legacy code page, or has curly quotes or invisible spaces.',
        fix: 'Save it as UTF-8, and type the character anew.',
      },
      { cause: 'It is past a limit, such as 16 MiB.', fix: 'Move its data into a file that it can `load`.' },
    ],
  },
  M057_LINK_E002: {
    exitStatus: 2,
    title: 'an imported file or an entry file does not exist',
    meaning: 'There is nothing at the path of an import or a program.',
    cases: [
      { cause: 'The path is wrong. A relative import starts from the file that holds it.', fix: 'Correct it.' },
      {
        cause: 'The package has no `src/main.mochi`.',
        fix: "Create it, or name another file as a target's `entrypoint`.",
      },
      { cause: 'A dependency is not installed.', fix: 'Run `mochi pkg fetch`.' },
    ],
  },
  M057_LINK_E003: {
    exitStatus: 1,
    title: 'modules import each other in a loop',
    meaning: 'A module runs after all that it imports, which a loop makes impossible. The message shows the loop.',
    cases: [
      {
        cause: "Two modules use each other's functions.",
        fix: 'Move what they share into a module that imports neither.',
      },
      {
        cause: "Two files of one package each set a variable from one of the other's.",
        fix: 'Move those variables into one file.',
      },
    ],
  },
  M057_LINK_E004: {
    exitStatus: 1,
    title: 'a module does not export what is used of it',
    meaning: 'Only what is declared with `export` can be used from outside its module.',
    cases: [
      { cause: 'The declaration lacks `export`. A variant is exported with its type.', fix: 'Add it.' },
      {
        cause: 'The name is mistyped, or a new version has dropped it.',
        fix: 'Take one of those that the hint offers.',
      },
    ],
  },
  M057_LINK_E005: {
    exitStatus: 1,
    title: 'an import leaves its package',
    meaning: 'A package from a registry or git may import only its own files and its dependencies.',
    cases: [
      {
        cause: "It imports a path that was outside its folder on its author's machine, or it is trying to read yours.",
        fix: 'Choose another version, and tell its authors.',
      },
    ],
  },
  M057_LINK_E006: {
    exitStatus: 1,
    title: 'a name is taken, or an import is used as a value',
    meaning: "An import's name stands for a module, and only `name.member` can be written with it.",
    cases: [
      {
        cause: 'Two imports, or an import and a declaration, have one name.',
        fix: 'Give the import another with `as`.',
      },
      { cause: 'Two files of one package declare one name.', fix: 'Rename one of the two.' },
      { cause: 'The module is passed or assigned like a value.', fix: 'Use one of its functions in its place.' },
    ],
  },
  M057_LINK_E007: {
    exitStatus: 1,
    title: 'an imported module returns at its top level',
    meaning: 'Linked modules share one file, so a `return` outside a function would end the whole program.',
    cases: [{ cause: 'A script is being imported as a module.', fix: 'Move that code into a function.' }],
  },
  M057_LINK_E008: {
    exitStatus: 1,
    title: 'an override lacks an export of the file that it replaces',
    meaning:
      "A file in a target's `overrides` stands in wherever the original is imported, so it must export all that the original does.",
    cases: [{ cause: 'A function was added to only one of the two.', fix: 'Export the same functions from both.' }],
  },
  M057_LINK_E009: {
    exitStatus: 1,
    title: 'a package does not support the target',
    meaning: 'The `[targets]` of your package, or of one that it imports, leaves out the target that it is linked for.',
    cases: [
      {
        cause: '`--target` names one that the project was not resolved for.',
        fix: 'Add it to your own `[targets]` and lock again, which finds releases that support it, or choose another target.',
      },
    ],
  },
  M057_LINK_E010: {
    exitStatus: 1,
    title: 'a dependency is never imported',
    meaning: '`check` found a dependency that no source file of the package imports. It stops nothing from running.',
    cases: [
      { cause: 'It is left over, or was only just added.', fix: 'Run `mochi pkg remove PACKAGE`, or import it.' },
    ],
  },
  M057_LINK_E011: {
    exitStatus: 1,
    title: 'a name cannot be bound for certain',
    meaning:
      'The compiler would accept this name, and then give `nil` or take the wrong arm of a `match` without a word.',
    cases: [
      {
        cause: 'A pattern names no variant that the file declares or imports.',
        fix: 'Import its module, or correct the name.',
      },
      { cause: 'Several imports export a type of that name.', fix: "Write the import's name before it." },
      { cause: 'A variant is called like a function.', fix: 'Name its fields, as in `geo.Circle { r: 2 }`.' },
      { cause: 'A pattern stands inside a pattern, or names a constant.', fix: 'Use a second `match`, or `==`.' },
    ],
  },
  M057_LINK_E012: {
    exitStatus: 1,
    title: 'the packed package does not work',
    meaning:
      'Before it publishes, mochid unpacks the tarball in a clean folder and checks it there, as a user would get it.',
    cases: [
      {
        cause: 'A file that it imports is left out of the tarball.',
        fix: 'See `mochi pkg pack --dry-run`, and correct `.mochiignore`.',
      },
      { cause: 'It has a syntax error, a type error or an undeclared import.', fix: 'Correct the place shown.' },
      { cause: 'It needs a newer compiler than the one at hand.', fix: 'Set `MOCHI_COMPILER`, or pass `--no-verify`.' },
    ],
  },
  M057_RESOLVE_E001: {
    exitStatus: 2,
    title: 'an import specifier is malformed or ambiguous',
    meaning:
      "An import's string is a path such as `./util`, or a package such as `@acme/json`, perhaps with `@` and a range. This one is neither.",
    cases: [
      {
        cause: 'It is empty, joins a path and a version, or has a malformed name or range.',
        fix: 'Write it in one of those forms.',
      },
    ],
  },
  M057_RESOLVE_E003: {
    exitStatus: 1,
    title: 'the version in an import disagrees with the manifest or the lock',
    meaning:
      "A range in an import must overlap the manifest's, and hold the locked version. It never chooses a version itself.",
    cases: [
      {
        cause: 'The manifest moved on and the import did not, or the reverse.',
        fix: 'Make the two agree, or leave the version out of the import.',
      },
    ],
  },
  M057_RESOLVE_E004: {
    exitStatus: 1,
    title: 'an imported package is not declared',
    meaning: 'A package may import only what its own manifest declares, for this target and these features.',
    cases: [
      {
        cause: 'It is not in the manifest, though another dependency may bring it in.',
        fix: 'Run `mochi pkg add PACKAGE`.',
      },
      {
        cause: 'It is optional, for another target, or only a dev-dependency.',
        fix: 'Switch its feature on with `--features`, or move it to `[dependencies]`.',
      },
      { cause: 'You meant a file.', fix: 'Start the path with `./`.' },
    ],
  },
} satisfies CodeTable;
